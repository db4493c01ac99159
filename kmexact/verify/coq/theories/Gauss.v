(* Baillon and Bruck's formula: at ell = 1, R and the 2F1 obey one recurrence. *)

From KM Require Export Residual.

Section Series.
Variable z : real.

Let term (m k : Z) := rf (1 / 2) k * rf (- m)%Z k / (rf 2 k * factorial k) * z ** k.

Lemma term_next m k : (0 <= k)%Z ->
  term m (k + 1) = term m k * ((k + 1 / 2) * (k - m) / ((k + 2) * (k + 1)) * z).
Proof.
  intros. assert (0 <= k) by now apply IZR_le. unfold term, factorial.
  rewrite !rf_last, power_next by easy. to_reals.
  generalize (rf_positive 1 k) (rf_positive 2 k). intros. field. lra.
Qed.

Lemma term_lower m k : (0 <= m)%Z -> (0 <= k)%Z ->
  term m k = (m + 1 - k) / (m + 1) * term (m + 1) k.
Proof.
  intros Hm. assert (0 <= m) by now apply IZR_le.
  revert k. apply upwards; [unfold term, factorial, rf; simpl; field; lra |]. intros k Hk IH.
  assert (0 <= k) by now apply IZR_le. rewrite !term_next, IH by easy. to_reals. field. lra.
Qed.

Lemma term_beyond m k : (0 <= m)%Z -> (m + 1 <= k)%Z -> term m k = 0.
Proof.
  intros Hm. revert k. apply upwards; intros; rewrite term_next by lia; [| rewrite H0]; lra.
Qed.

(* Zeilberger's certificate: the partial sums obey the recurrence up to one last term. *)
Lemma partial_sums m n : (0 <= m)%Z -> (0 <= n)%Z ->
  (m + 3) * sum 0 n (term (m + 1 + 1)) - (2 * m + 4 - (m + 3 / 2) * z) * sum 0 n (term (m + 1))
  + (m + 1) * (1 - z) * sum 0 n (term m) = z * ((m + 3 / 2) * term (m + 1) n - (m + 1) * term m n).
Proof.
  intros Hm. assert (0 <= m) by now apply IZR_le.
  revert n. apply upwards; [rewrite !sum_one; unfold term, factorial, rf; simpl; field |].
  intros n Hn IH. assert (0 <= n) by now apply IZR_le. rewrite !sum_last by lia.
  enough ((m + 3) * term (m + 1 + 1) (n + 1) - (2 * m + 4) * term (m + 1) (n + 1)
    + (m + 1) * term m (n + 1) = - z * ((m + 3 / 2) * term (m + 1) n - (m + 1) * term m n)) by lra.
  rewrite !term_next, (term_lower m), (term_lower (m + 1)) by lia. to_reals. field. lra.
Qed.

Lemma gauss_recurrence m (F := fun m : Z => hyp2f1 (1 / 2) (- m) 2 z) : (0 <= m)%Z ->
  (m + 3) * F (m + 1 + 1)%Z = (2 * m + 4 - (m + 3 / 2) * z) * F (m + 1)%Z - (m + 1) * (1 - z) * F m.
Proof.
  intros Hm. assert (whole : forall j, (0 <= j <= m + 2)%Z -> F j = sum 0 (m + 2) (term j)).
  { intros j [Hj Hn]. unfold F, hyp2f1. rewrite Z.opp_involutive.
    revert Hn. generalize (m + 2)%Z. apply upwards; [easy |].
    intros. rewrite sum_last, term_beyond by lia. lra. }
  generalize (partial_sums m (m + 2) Hm ltac:(lia)). rewrite !whole, !term_beyond by lia. lra.
Qed.

End Series.

Lemma R_gauss {P : Parameters} m : (0 <= m)%Z -> ell = 1 ->
  R m = hyp2f1 (1 / 2) (- m) 2 (4 * alpha * beta).
Proof.
  intros Hm E. revert m Hm. apply upwards_by_two.
  - rewrite R_zero. cbv -[Rplus Rmult Ropp Rinv IZR alpha]. field.
  - rewrite (R_recurrence 0 ltac:(easy) : R 1 = _), R_zero, M_zero. unfold ell_alpha. rewrite E.
    cbv -[Rplus Rmult Ropp Rinv IZR alpha]. field.
  - intros m Hm H0 H1. assert (0 <= m) by now apply IZR_le.
    apply (Rmult_eq_reg_l (m + 3)); [| lra].
    rewrite gauss_recurrence, <- H0, <- H1, !R_recurrence by lia.
    replace (R m) with (2 * R m / 2) by field. rewrite R_nonexpansive by easy.
    unfold ell_alpha, q, beta. rewrite E. field.
Qed.
