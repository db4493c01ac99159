(* The lattice formula for c. It is a difference of sums of W, and W obeys the short recursion. *)

From KM Require Export Recursion.

Section Lattice.
Context {P : Parameters}.

Definition B (n k : Z) := binomial n k * beta ** (n - k).

Lemma B_outside n k : (k < 0 \/ n < k)%Z -> B n k = 0.
Proof. intros. unfold B. rewrite binomial_outside by easy. ring. Qed.

Lemma B_next n k : (0 <= n)%Z -> B (n + 1) k = beta * B n k + B n (k - 1).
Proof.
  intros. unfold B. rewrite pascal by easy.
  index (n + 1 - k)%Z as (n - k + 1)%Z. index (n - (k - 1))%Z as (n - k + 1)%Z.
  destruct (Z_lt_le_dec n k); [rewrite (binomial_outside n k) by lia | rewrite power_next by lia];
    ring.
Qed.

(* Where the exponent is negative a binomial is 0, so the value of 0 ** -1 plays no part. *)
Lemma B_product a b k s : s = (a + b - 2 * k)%Z ->
  B a k * B b k = binomial a k * binomial b k * beta ** s.
Proof.
  intros ->. unfold B.
  destruct (Z_lt_le_dec a k); [rewrite (binomial_outside a) by lia; ring |].
  destruct (Z_lt_le_dec b k); [rewrite (binomial_outside b) by lia; ring |].
  index (a + b - 2 * k)%Z as (a - k + (b - k))%Z. rewrite power_add by lia. ring.
Qed.

Definition W (a b : Z) := sum 0 a (fun k => (alpha ^ 2 * ell) ** k * (B a k * B b k)).

Lemma W_upto top a b : (0 <= top)%Z -> (a <= top \/ b <= top)%Z ->
  W a b = sum 0 top (fun k => (alpha ^ 2 * ell) ** k * (B a k * B b k)).
Proof.
  intros. unfold W. destruct (Z_lt_le_dec a 0).
  { rewrite !sum_zero; [easy | ..]; intros; rewrite (B_outside a) by lia; ring. }
  destruct (Z_le_gt_dec a top); [| symmetry]; apply sum_widen; try lia; intros.
  - rewrite (B_outside a) by lia. ring.
  - rewrite (B_outside b) by lia. ring.
Qed.

Lemma W_symmetric a b : (0 <= a)%Z -> W a b = W b a.
Proof. intros. rewrite (W_upto a b a) by lia. apply sum_ext. intros. ring. Qed.

Lemma W_edge b : (0 <= b)%Z -> W 0 b = beta ** b.
Proof. intros. unfold W, B. rewrite sum_one, !binomial_zero, !Z.sub_0_r by lia. simpl. ring. Qed.

Lemma W_next a b : (0 <= a)%Z -> (0 <= b)%Z -> W (a + 1) (b + 1)
  = beta * (W (a + 1) b + W a (b + 1)) + (ell * alpha ^ 2 - beta ^ 2) * W a b.
Proof.
  intros. assert (shifted : ell * alpha ^ 2 * W a b
    = sum 0 (a + 1) (fun k => (alpha ^ 2 * ell) ** k * (B a (k - 1) * B b (k - 1)))).
  { rewrite sum_first, sum_shift, B_outside, Rmult_0_l, Rmult_0_r, Rplus_0_l by lia.
    unfold W. termwise. intros. rewrite power_next, Z.add_simpl_r by lia. ring. }
  rewrite Rmult_minus_distr_r, shifted, !(W_upto (a + 1)) by lia.
  termwise. intros. rewrite !B_next by easy. ring.
Qed.

Definition V (m n : Z) := sum 0 (n - 1) (W m).

Lemma V_zero m : V m 0 = 0.
Proof. easy. Qed.

Lemma V_step m n : (0 <= n)%Z -> V m (n + 1) = V m n + W m n.
Proof.
  intros. unfold V. index (n + 1 - 1)%Z as (n - 1 + 1)%Z. now rewrite sum_last, Z.sub_add by lia.
Qed.

Lemma V_next m n : (0 <= m)%Z -> (0 <= n)%Z -> V (m + 1) (n + 1)
  = beta * (V (m + 1) n + V m (n + 1)) + (ell * alpha ^ 2 - beta ^ 2) * V m n.
Proof.
  intros Hm. revert n. apply upwards.
  - rewrite !V_step, !V_zero, !(W_symmetric _ 0), !W_edge, power_next by lia. ring.
  - intros n Hn IH. rewrite !(V_step _ (n + 1)), W_next by lia. rewrite !V_step in * by lia. lra.
Qed.

Lemma c_by_V m n : (0 <= m <= n)%Z -> c m n = alpha * (V m n - V n m).
Proof.
  revert m n. apply (c_unique (fun m n => alpha * (V m n - V n m))); [| intros; ring |].
  - intros n Hn%Z.ge_le. rewrite V_zero. revert n Hn.
    apply upwards; [rewrite V_zero; simpl; ring |].
    intros. rewrite V_step, W_edge, power_next by easy. unfold beta in *. lra.
  - intros m n ?. generalize (V_next (m - 1) (n - 1)) (V_next (n - 1) (m - 1)).
    rewrite !Z.sub_add. intros -> ->; try lia. ring.
Qed.

Lemma c_lattice m n : (0 <= m <= n)%Z -> c m n = alpha * sum 0 (n - 1) (fun j =>
  sum 0 m (fun k => L k j m n * (alpha ^ 2 * ell) ** k * beta ** (n + m - 1 - j - 2 * k))).
Proof.
  intros. rewrite c_by_V by easy. f_equal. unfold V.
  rewrite (sum_reverse n), (sum_reverse m) by lia.
  replace (sum 0 (m - 1) _) with (sum 0 (n - 1) (fun j => W n (m - 1 - j))).
  - termwise. intros j ?. rewrite !(W_upto m) by lia. termwise. intros k ?. unfold L.
    rewrite !(B_product _ _ k (n + m - 1 - j - 2 * k)) by lia. ring.
  - symmetry.
    rewrite !(sum_ext 0 _ (fun j => W n _) (fun j => if (0 <=? j)%Z then W n (m - 1 - j) else 0))
      by (intros; now cases).
    apply sum_widen; try lia. intros j ?. cases; [| easy].
    apply sum_zero. intros. rewrite (B_outside (m - 1 - j)) by lia. ring.
Qed.

(* A step along a diagonal, from which the recurrence of R follows. *)
Lemma c_along m n : (0 <= m <= n)%Z ->
  c (m + 1) (n + 1) = ell_alpha * c m n + beta * (W m (n + 1) - W (m + 1) n).
Proof.
  intros. rewrite !c_by_V by lia.
  generalize (V_next m n ltac:(lia) ltac:(lia)) (V_next n m ltac:(lia) ltac:(lia)).
  rewrite !V_step, (W_symmetric n m), (W_symmetric (n + 1) m) by lia. unfold ell_alpha, beta. lra.
Qed.

End Lattice.
