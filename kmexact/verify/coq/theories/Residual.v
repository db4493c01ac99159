(* The recurrences of R and M, and what follows from them alone. *)

From KM Require Export Lattice.

Lemma narayana_outside n k : (k < 1 \/ n < k)%Z -> narayana n k = 0.
Proof.
  unfold narayana. intros [];
    [rewrite (binomial_outside n (k - 1)) | rewrite (binomial_outside n k)]; lia || lra.
Qed.

Lemma narayana_up n k : (1 <= n)%Z ->
  narayana n k = (n + 1 - k) * (n + 2 - k) / (n * (n + 1)) * narayana (n + 1) k.
Proof.
  intros. assert (1 <= n) by now apply IZR_le.
  unfold narayana. rewrite !(binomial_up n) by lia. to_reals. field. lra.
Qed.

Lemma narayana_up_left n k : (1 <= n)%Z ->
  narayana n (k - 1) = k * (k - 1) / (n * (n + 1)) * narayana (n + 1) k.
Proof.
  intros. assert (1 <= n) by now apply IZR_le.
  unfold narayana. rewrite !(binomial_up_left n) by lia. to_reals. field. lra.
Qed.

Lemma narayana_recurrence m k : (1 <= m)%Z -> (m + 3) * narayana (m + 1 + 1) k
  = (2 * m + 3) * (narayana (m + 1) k + narayana (m + 1) (k - 1))
    - m * (narayana m k - 2 * narayana m (k - 1) + narayana m (k - 1 - 1)).
Proof.
  intros. assert (1 <= m) by now apply IZR_le.
  rewrite !(narayana_up_left m), (narayana_up m), narayana_up_left, (narayana_up (m + 1)) by lia.
  to_reals. field. lra.
Qed.

Lemma narayana_determinant m k : (0 <= m)%Z ->
  narayana (m + 1) k = binomial (m + 1) k ^ 2 - binomial m k * binomial (m + 1 + 1) k.
Proof.
  intros. assert (0 <= m) by now apply IZR_le. unfold narayana.
  rewrite (binomial_up m), binomial_up_left, (binomial_up (m + 1)) by lia. to_reals. field. lra.
Qed.

Section Residual.
Context {P : Parameters}.

(* M times a monomial, as a sum of a given degree. *)
Lemma M_padded i j m top : (0 <= i)%Z -> (0 <= j)%Z -> (0 <= m)%Z -> top = (m + i + j)%Z ->
  (alpha ^ 2 * ell) ** i * beta ** (2 * j) * M m = sum 0 top (fun k =>
    narayana (m + 1) (k + 1 - i) * (alpha ^ 2 * ell) ** k * beta ** (2 * (top - k))).
Proof.
  intros. rewrite <- (sum_widen 0 top (0 + i) (m + i)), sum_shift; try lia.
  - unfold M. termwise. intros k ?. index (k + i + 1 - i)%Z as (k + 1)%Z.
    index (2 * (top - (k + i)))%Z as (2 * j + 2 * (m - k))%Z. rewrite !power_add by lia. ring.
  - intros. rewrite narayana_outside by lia. ring.
Qed.

Lemma M_recurrence m : (1 <= m)%Z ->
  (m + 3) * M (m + 1) = (2 * m + 3) * p * M m - m * q * M (m - 1).
Proof.
  intros. pose (padded i j n := (alpha ^ 2 * ell) ** i * beta ** (2 * j) * M n).
  enough ((m + 3) * padded 0%Z 0%Z (m + 1)%Z
    = (2 * m + 3) * (padded 0%Z 1%Z m + padded 1%Z 0%Z m) - m * (padded 0%Z 2%Z (m - 1)%Z
      - 2 * padded 1%Z 1%Z (m - 1)%Z + padded 2%Z 0%Z (m - 1)%Z)) as E.
  { unfold padded, p, q in *. simpl in E. lra. }
  unfold padded. rewrite !(M_padded _ _ _ (m + 1)), Z.sub_add by lia. termwise. intros k ?.
  index (k + 1 - 2)%Z as (k + 1 - 1 - 1)%Z.
  rewrite Z.sub_0_r, <- !Rmult_assoc, narayana_recurrence by easy. ring.
Qed.

Lemma M_by_W m : (0 <= m)%Z -> alpha ^ 2 * ell * M m = W (m + 1) (m + 1) - W m (m + 1 + 1).
Proof.
  intros. transitivity ((alpha ^ 2 * ell) ** 1 * beta ** (2 * 0) * M m); [simpl; ring |].
  rewrite (M_padded _ _ _ (m + 1)), !(W_upto (m + 1)) by lia. termwise. intros k ?.
  rewrite Z.add_simpl_r, narayana_determinant, !(B_product _ _ k (2 * (m + 1 - k))) by lia. ring.
Qed.

Lemma R_recurrence m : (0 <= m)%Z -> R (m + 1) = ell_alpha * R m - alpha * beta * ell * M m.
Proof.
  intros. pose proof alpha_range. unfold R. rewrite c_along by lia.
  replace (W _ _ - _) with (- (alpha ^ 2 * ell * M m)) by (rewrite M_by_W by easy; ring).
  field. lra.
Qed.

Lemma R_zero : R 0 = 1.
Proof. now rewrite R_is_e, e_edge. Qed.

Lemma M_zero : M 0 = 1.
Proof. cbv -[Rplus Rmult Ropp Rinv IZR alpha ell]. field. Qed.

Lemma M_one : M 1 = p.
Proof. cbv -[Rplus Rmult Ropp Rinv IZR alpha ell]. field. Qed.

(* At m = 0 the term with M (m - 1) drops out. *)
Lemma M_recurrence_from_zero m : (0 <= m)%Z ->
  (m + 3) * M (m + 1) = (2 * m + 3) * p * M m - m * q * M (m - 1).
Proof.
  intros. destruct (Z.eq_dec m 0) as [-> |]; [| apply M_recurrence; lia].
  simpl Z.add. rewrite M_zero, M_one. ring.
Qed.

Lemma R_nonexpansive m : (0 <= m)%Z -> ell = 1 ->
  2 * R m = (m + 3) * M (m + 1) - ((m + 1) * q - 2 * alpha * beta) * M m.
Proof.
  intros Hm E. revert m Hm. apply upwards.
  - simpl Z.add. rewrite R_zero, M_zero, M_one. unfold p, q, beta. rewrite E. ring.
  - intros m Hm. rewrite (M_recurrence (m + 1)), R_recurrence, Z.add_simpl_r by lia.
    to_reals. unfold ell_alpha, p, q, beta. rewrite E. lra.
Qed.

(** At alpha = 1 the iteration is Banach and Picard's. *)

Lemma c_picard m n : (0 <= m < n)%Z -> alpha = 1 -> c m n = ell ** m.
Proof.
  intros [Hm Hn] E. assert (B : beta = 0) by (unfold beta; lra).
  revert m Hm n Hn. refine (upwards _ _ _ _).
  - intros. rewrite c_edge, B, power_of_zero by lia. simpl. ring.
  - intros m Hm IH n Hn.
    rewrite c_short_recursion, Z.add_simpl_r, (IH (n - 1)%Z), power_next, B, E by lia. ring.
Qed.

Lemma R_picard m : (0 <= m)%Z -> alpha = 1 -> R m = ell ** m.
Proof. intros Hm E. unfold R. rewrite c_picard, E by (lia || easy). field. Qed.

Lemma M_picard m : (0 <= m)%Z -> alpha = 1 -> M m = ell ** m.
Proof.
  intros Hm E. revert m Hm. apply upwards_by_two; [apply M_zero | |].
  - rewrite M_one. unfold p, beta. rewrite E. simpl. ring.
  - intros m Hm H0 H1. assert (0 <= m) by now apply IZR_le.
    apply (Rmult_eq_reg_l ((m + 1)%Z + 3)); [| to_reals; lra].
    rewrite M_recurrence, Z.add_simpl_r, H0, H1, !power_next by lia.
    unfold p, q, beta. rewrite E. ring.
Qed.

(** 0 < R m <= ell_alpha ** m *)

Lemma M_nonnegative m : (0 <= m)%Z -> 0 <= M m.
Proof.
  intros. generalize alpha_range ell_range beta_range. intros. apply sum_nonnegative. intros.
  assert (0 < / (m + 1)%Z) by (apply Rinv_0_lt_compat, IZR_lt; lia).
  repeat apply Rmult_le_pos; try apply binomial_nonnegative; try apply power_nonnegative;
    lia || nra.
Qed.

Lemma R_geometric m : (0 <= m)%Z -> R m <= ell_alpha ** m.
Proof.
  generalize alpha_range ell_range beta_range. intros Ha Hl Hb.
  revert m. apply upwards; [rewrite R_zero; simpl; lra |]. intros m Hm IH.
  rewrite R_recurrence, power_next by easy. pose proof (M_nonnegative m Hm).
  assert (0 <= alpha * beta * ell) by (apply Rmult_le_pos; nra).
  assert (0 <= ell_alpha) by (unfold ell_alpha; nra). nra.
Qed.

Lemma R_positive m : (0 <= m)%Z -> R m > 0.
Proof.
  intros. destruct alpha_range as [_ [|]].
  - rewrite R_is_e by easy. apply Rlt_le_trans with (beta ** m); [| apply c_e_lower; lia].
    apply powerRZ_lt. unfold beta. lra.
  - rewrite R_picard by easy. apply powerRZ_lt, ell_range.
Qed.

End Residual.
