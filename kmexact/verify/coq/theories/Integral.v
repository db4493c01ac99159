(* The integrals for M and R, by their recurrences, and Poisson's integral. *)

From KM Require Export Residual.

(* Coquelicot's lemmas, for real functions and with the value left to an equation. *)
Lemma integral_of_derivative (F f : real -> real) a b v :
  (forall x, is_derive F x (f x)) -> (forall x, ex_derive f x) -> F b - F a = v -> is_RInt f a b v.
Proof.
  intros ? ? <-. apply (is_RInt_derive F f); intros; [easy | now apply @ex_derive_continuous].
Qed.

Lemma integral_combination (s t : real) (f g h : real -> real) a b (u v w : real) :
  is_RInt f a b u -> is_RInt g a b v -> a <= b ->
  (forall x, a < x < b -> h x = s * f x + t * g x) -> w = s * u + t * v -> is_RInt h a b w.
Proof.
  intros F G ? E ->. apply (is_RInt_ext (fun x => s * f x + t * g x)).
  - rewrite Rmin_left, Rmax_right by easy. intros. symmetry. auto.
  - exact (is_RInt_plus _ _ _ _ _ _ (is_RInt_scal _ _ _ s _ F) (is_RInt_scal _ _ _ t _ G)).
Qed.

Lemma sin_squared x : sin x ^ 2 = 1 - cos x ^ 2.
Proof. generalize (sin2_cos2 x). unfold Rsqr. lra. Qed.

Lemma sin_times_sin x : sin x * sin x = 1 - cos x * cos x.
Proof. generalize (sin_squared x). lra. Qed.

Lemma sin_squared_integral : is_RInt (fun x => sin x ^ 2) 0 PI (PI / 2).
Proof.
  apply (integral_of_derivative (fun x => (x - sin x * cos x) / 2)); intros; try auto_derive; auto.
  - generalize (sin_squared x). lra.
  - rewrite sin_PI, sin_0. lra.
Qed.

Lemma poisson (s : real) : 0 < s <= 1 ->
  is_RInt (fun x => sin x ^ 2 / (1 + s * s - 2 * s * cos x)) 0 PI (PI / 2).
Proof.
  pose proof PI_RGT_0. intros [? [| ->]].
  - assert (A : forall x, 0 < 1 - s * cos x) by (intros x; generalize (COS_bound x); nra).
    assert (B : forall x, 0 < 1 + s * s - 2 * s * cos x)
      by (intros x; generalize (COS_bound x); nra).
    apply (integral_of_derivative (fun x => x / 2 + sin x / (2 * s)
      - (1 - s * s) / (2 * s * s) * atan (s * sin x / (1 - s * cos x)))).
    + intros x. specialize (A x). specialize (B x). auto_derive; [lra |].
      generalize (sin_times_sin x). intros S. field [S]. repeat split; nra.
    + intros x. specialize (B x). auto_derive. lra.
    + rewrite sin_PI, sin_0. unfold Rdiv. rewrite !Rmult_0_r, !Rmult_0_l, atan_0. lra.
  - (* The quotient is (1 + cos x) / 2, except at x = 0, and one point does not matter. *)
    apply (is_RInt_ext (fun x => (1 + cos x) / 2)).
    + rewrite Rmin_left, Rmax_right by lra. intros x []. simpl. pose proof (sin_times_sin x) as S.
      assert (0 < sin x) by now apply sin_gt_0. field [S]. nra.
    + apply (integral_of_derivative (fun x => (x + sin x) / 2)); intros; try auto_derive; auto.
      * lra.
      * rewrite sin_PI, sin_0. lra.
Qed.

Section Integral.
Context {P : Parameters}.

Lemma sigma_squared : ell = sigma * sigma.
Proof. symmetry. apply sqrt_sqrt. left. apply ell_range. Qed.

Lemma sigma_range : 0 < sigma <= 1.
Proof. generalize ell_range sigma_squared (sqrt_pos ell). fold sigma. nra. Qed.

(* Almkvist and Zeilberger's certificate: the recurrence of M is the derivative of K^m sin^3. *)
Lemma K_certificate m : (0 <= m)%Z -> is_RInt (fun x => ((m + 3) * K x ** (m + 1)
  - (2 * m + 3) * p * K x ** m + m * q * K x ^ pred (Z.to_nat m)) * sin x ^ 2) 0 PI 0.
Proof.
  intros Hm. rewrite <- (Z2Nat.id m Hm), Nat2Z.id, <- INR_IZR_INZ.
  generalize (Z.to_nat m). intros n.
  apply (is_RInt_ext (fun x => ((INR n + 3) * (K x * K x ^ n)
    - (2 * INR n + 3) * p * K x ^ n + INR n * q * K x ^ pred n) * sin x ^ 2)).
  { intros. now rewrite power_next, <- pow_powerRZ by lia. }
  apply (integral_of_derivative (fun x => 2 * alpha * beta * sigma * K x ^ n * sin x ^ 3)).
  - intros x. unfold K. auto_derive; [easy |]. pose proof (sin_times_sin x) as S.
    unfold p, q. rewrite sigma_squared. destruct n; [simpl; ring [S] |].
    change (pred _) with n. rewrite <- (tech_pow_Rmult _ n). ring [S].
  - intros x. unfold K. now auto_derive.
  - rewrite sin_PI, sin_0. ring.
Qed.

Lemma K_moment m : (0 <= m)%Z -> is_RInt (fun x => K x ** m * sin x ^ 2) 0 PI (PI / 2 * M m).
Proof.
  pose proof PI_RGT_0. pose proof sin_squared_integral as first. revert m. apply upwards_by_two.
  - eapply (integral_combination 1 0); try exact first; rewrite ?M_zero; intros; simpl; lra.
  - eapply (integral_combination p (1 / 3)); [exact first | now apply (K_certificate 0) | ..];
      rewrite ?M_one; intros; simpl; lra.
  - intros m Hm H0 H1. assert (0 <= m) by now apply IZR_le.
    assert (I := integral_combination ((2 * m + 5) * p) (- (m + 1) * q) _ _ _ _ _ _ _ _ H1 H0
      ltac:(lra) (fun _ _ => eq_refl) eq_refl).
    eapply (integral_combination (1 / (m + 4)) (1 / (m + 4)));
      [apply (K_certificate (m + 1)); lia | exact I | lra | |].
    + intros. cbv beta. replace (pred _) with (Z.to_nat m) by lia. rewrite <- power_nat by easy.
      to_reals. field. lra.
    + apply (Rmult_eq_reg_l ((m + 1)%Z + 3)); [| to_reals; lra].
      rewrite (Rmult_comm (PI / 2)), <- Rmult_assoc, M_recurrence, Z.add_simpl_r by lia.
      to_reals. field. lra.
Qed.

Lemma D_positive x : 0 < x < PI -> 0 < D x.
Proof.
  intros []. assert (0 < sin x) by now apply sin_gt_0. unfold D. rewrite sigma_squared.
  generalize (sin_times_sin x) (pow2_ge_0 (sigma - cos x)). nra.
Qed.

Lemma K_over_D m : (0 <= m)%Z -> is_RInt (fun x => K x ** m * sin x ^ 2 / D x) 0 PI
  (PI / (2 * ell) * (R m - (1 - ell) * ell_alpha ** m)).
Proof.
  pose proof PI_RGT_0. pose proof ell_range. revert m. apply upwards.
  - eapply (integral_combination 1 0); try apply (poisson sigma sigma_range); [lra | |].
    + intros. unfold D. rewrite <- sigma_squared. simpl. lra.
    + rewrite R_zero. simpl. field. lra.
  - intros m Hm IH. eapply (integral_combination ell_alpha (- alpha * beta));
      [exact IH | exact (K_moment m Hm) | lra | |].
    + intros x Hx%D_positive. rewrite power_next by easy.
      replace (K x) with (ell_alpha - alpha * beta * D x) at 1
        by (unfold K, D, p, ell_alpha, beta; ring). field. lra.
    + rewrite R_recurrence, power_next by easy. field. lra.
Qed.

Lemma M_integral m : (0 <= m)%Z -> ex_RInt (fun x => K x ** m * sin x ^ 2) 0 PI
  /\ M m = 2 / PI * RInt (fun x => K x ** m * sin x ^ 2) 0 PI.
Proof.
  intros I%K_moment. split; [eexists; exact I |].
  rewrite (is_RInt_unique _ _ _ _ I). field. apply PI_neq0.
Qed.

Lemma R_integral m : (0 <= m)%Z -> ex_RInt (fun x => K x ** m * sin x ^ 2 / D x) 0 PI
  /\ R m = (1 - ell) * ell_alpha ** m
     + 2 * ell / PI * RInt (fun x => K x ** m * sin x ^ 2 / D x) 0 PI.
Proof.
  intros I%K_over_D. split; [eexists; exact I |].
  rewrite (is_RInt_unique _ _ _ _ I). generalize ell_range PI_RGT_0. intros. field. lra.
Qed.

End Integral.
