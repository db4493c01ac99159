(* The bound 1 / sqrt (pi alpha beta m). R grows with ell, and at ell = 1 two substitutions bring
   its integral under one of Wallis's. *)

From KM Require Export Integral.

Lemma smooth_integral (f : real -> real) a b :
  (forall x, ex_derive f x) -> is_RInt f a b (RInt f a b).
Proof.
  intros. apply @RInt_correct, @ex_RInt_continuous. intros. now apply @ex_derive_continuous.
Qed.

Definition wallis (n : nat) : real := RInt (fun x => cos x ^ n) 0 (PI / 2).

Lemma wallis_integral n : is_RInt (fun x => cos x ^ n) 0 (PI / 2) (wallis n).
Proof. apply smooth_integral. intros. now auto_derive. Qed.

Lemma wallis_product n : (INR n + 1) * wallis (S n) * wallis n = PI / 2.
Proof.
  pose proof PI_RGT_0. induction n as [| n IH].
  - replace (wallis 0) with (PI / 2); [replace (wallis 1) with 1; [simpl; lra |] |];
      symmetry; apply is_RInt_unique.
    + apply (integral_of_derivative sin); intros; try auto_derive; auto; try lra.
      rewrite sin_PI2, sin_0. lra.
    + apply (integral_of_derivative (fun x => x)); intros; try auto_derive; auto; lra.
  - pose proof (pos_INR n). rewrite <- IH, S_INR.
    replace (wallis (S (S n))) with ((INR n + 1) / (INR n + 2) * wallis n); [field; lra |].
    assert (I : is_RInt (fun x => (INR n + 2) * cos x ^ S (S n) - (INR n + 1) * cos x ^ n)
      0 (PI / 2) 0).
    { apply (integral_of_derivative (fun x => sin x * cos x ^ S n)); intros; try auto_derive; auto.
      - change (match n with O => 1 | S _ => INR n + 1 end) with (INR (S n)). rewrite S_INR.
        pose proof (sin_times_sin x) as E. simpl. ring [E].
      - rewrite cos_PI2, sin_0. simpl. ring. }
    symmetry. apply is_RInt_unique.
    eapply (integral_combination (1 / (INR n + 2)) ((INR n + 1) / (INR n + 2)));
      [exact I | apply (wallis_integral n) | lra | ..]; intros; cbv beta; field; lra.
Qed.

Lemma wallis_bound n : (INR n + 1) * wallis (S n) ^ 2 <= PI / 2.
Proof.
  pose proof PI_RGT_0. rewrite <- (wallis_product n).
  assert (C : forall x, 0 < x < PI / 2 -> 0 <= cos x <= 1 /\ 0 <= cos x ^ n).
  { intros. assert (0 <= cos x) by (apply cos_ge_0; lra).
    generalize (COS_bound x) (pow_le (cos x) n). lra. }
  assert (0 <= wallis (S n) <= wallis n).
  { split; [eapply is_RInt_ge_0 | eapply is_RInt_le]; try apply wallis_integral; try lra;
      intros x Hx%C; simpl; nra. }
  rewrite Rmult_assoc. apply Rmult_le_compat_l; [generalize (pos_INR n) |]; nra.
Qed.

Section Substitution.
Variable n : nat.

Let f (u : real) := (1 - u ^ 2) ^ n.

Lemma substitution (s k b : real) :
  is_RInt (fun x => s * k * cos (k * x) * f (s * sin (k * x))) 0 b (RInt f 0 (s * sin (k * b))).
Proof.
  replace 0 with (s * sin (k * 0)) at 2 by (rewrite Rmult_0_r, sin_0; ring).
  apply (is_RInt_comp f (fun x => s * sin (k * x)) (fun x => s * k * cos (k * x))); intros.
  - apply @ex_derive_continuous. unfold f. now auto_derive.
  - split; [| apply @ex_derive_continuous]; auto_derive; auto. ring.
Qed.

Lemma below_wallis (s v : real) : 0 <= s <= 1 ->
  is_RInt (fun x => f (s * sin (/ 2 * x)) * cos (/ 2 * x) ^ 2) 0 PI v ->
  s * v <= 2 * wallis (S (2 * n)).
Proof.
  intros Hs I. pose proof PI_RGT_0.
  assert (positive : forall u, -1 <= u <= 1 -> 0 <= f u) by (intros; apply pow_le; nra).
  assert (smooth : forall a b, ex_RInt f a b).
  { eexists. apply smooth_integral. intros. unfold f. now auto_derive. }
  assert (/ 2 * s * v <= RInt f 0 s).
  { generalize (substitution s (/ 2) PI). rewrite (Rmult_comm (/ 2) PI).
    fold (PI / 2). rewrite sin_PI2, Rmult_1_r. intros J.
    apply (is_RInt_le _ _ 0 PI _ _ ltac:(lra) (is_RInt_scal _ _ _ (/ 2 * s) _ I) J).
    intros x Hx. change scal with Rmult. set (y := / 2 * x).
    assert (0 <= cos y) by (apply cos_ge_0; unfold y; lra).
    assert (0 <= f (s * sin y)) by (apply positive; generalize (SIN_bound y); nra).
    assert (0 <= s * f (s * sin y) * cos y) by (apply Rmult_le_pos; nra).
    generalize (COS_bound y). nra. }
  assert (0 <= RInt f s 1) by (apply RInt_ge_0; intros; auto; try apply positive; lra).
  enough (wallis (S (2 * n)) = RInt f 0 s + RInt f s 1) by lra.
  rewrite (RInt_Chasles f 0 s 1 (smooth _ _) (smooth _ _) : RInt f 0 s + RInt f s 1 = _).
  apply is_RInt_unique. generalize (substitution 1 1 (PI / 2)). rewrite !Rmult_1_l, sin_PI2.
  apply is_RInt_ext. intros x _. unfold f. rewrite !Rmult_1_l, sin_squared.
  rewrite <- (tech_pow_Rmult _ (2 * n)), pow_mult. do 2 f_equal. ring.
Qed.

End Substitution.

Lemma nonexpansive_square_root {P : Parameters} m : (0 <= m)%Z -> ell = 1 ->
  PI * alpha * beta * m * R m ^ 2 <= 1.
Proof.
  intros Hm E. generalize PI_RGT_0 alpha_range (R_positive m Hm). intros Hpi Ha HR.
  assert (0 <= 4 * alpha * beta <= 1) by (generalize (pow2_ge_0 (2 * alpha - 1)); unfold beta; nra).
  set (s := sqrt (4 * alpha * beta)). set (n := Z.to_nat m).
  assert (Hs : s * s = 4 * alpha * beta) by (apply sqrt_sqrt; lra).
  assert (0 <= s <= 1) by (generalize (sqrt_pos (4 * alpha * beta)); fold s; nra).
  assert (below : s * (PI / 2 * R m) <= 2 * wallis (S (2 * n))).
  { apply below_wallis; [easy |].
    eapply (integral_combination 1 0); try apply (K_over_D m Hm); [lra | | rewrite E; lra].
    intros x Hx%D_positive. revert Hx. cbv beta. rewrite power_nat, sin_squared by easy. fold n.
    unfold K, D, p, sigma. rewrite E, sqrt_1, Rpow_mult_distr, sin_squared.
    replace (cos x) with (2 * cos (/ 2 * x) * cos (/ 2 * x) - 1)
      by (rewrite <- cos_2a_cos; f_equal; field).
    generalize (cos (/ 2 * x)). intros u Hu.
    replace (1 - s ^ 2 * _) with (beta ^ 2 + alpha ^ 2 * 1 + 2 * alpha * beta * 1 * (2 * u * u - 1))
      by (unfold beta in *; ring [Hs]). field. lra. }
  generalize (wallis_bound (2 * n)). rewrite mult_INR, (INR_IZR_INZ n). unfold n at 1.
  rewrite Z2Nat.id by easy. simpl INR. assert (0 <= m) by now apply IZR_le.
  set (w := wallis _) in *. intros Hw.
  assert ((s * (PI / 2 * R m)) ^ 2 <= (2 * w) ^ 2).
  { apply pow_incr. split; [apply Rmult_le_pos; nra | easy]. }
  apply (Rmult_le_reg_l PI); [easy |].
  replace (PI * (_ * _)) with (m * (s * (PI / 2 * R m)) ^ 2) by (field [Hs]). nra.
Qed.

Lemma R_monotone (P Q : Parameters) m : (0 <= m)%Z ->
  @alpha P = @alpha Q -> @ell P <= @ell Q -> @R P m <= @R Q m.
Proof.
  intros Hm A E. rewrite !R_is_e, <- Rmult_1_l by easy.
  apply (@largest Q (@c P) (@e P) 1); try lia.
  - intros. rewrite c_diagonal, e_edge by easy. lra.
  - intros. rewrite c_next by easy. unfold beta. rewrite A. lra.
  - intros i j H. rewrite e_next by easy. unfold beta. rewrite A.
    assert (0 <= @alpha Q * @c P i j) by (generalize (@c_e_lower P i j H) (@alpha_range Q); nra).
    nra.
Qed.

Lemma R_square_root {P : Parameters} m : (0 <= m)%Z -> PI * alpha * beta * m * R m ^ 2 <= 1.
Proof.
  intros Hm. generalize PI_RGT_0 alpha_range beta_range (R_positive m Hm) (IZR_le 0 m Hm). intros.
  assert (0 <= PI * alpha * beta * m) by (do 3 (apply Rmult_le_pos; try lra)).
  pose (Q := Build_Parameters alpha 1 alpha_range (conj Rlt_0_1 (Rle_refl 1))).
  eapply Rle_trans; [| exact (@nonexpansive_square_root Q m Hm eq_refl)].
  apply (Rmult_le_compat_l (PI * @alpha P * @beta P * m)); [assumption |].
  apply pow_incr. split; [lra |]. apply R_monotone; [easy | easy | apply (@ell_range P)].
Qed.
