(* The long recursion for c, as two steps of first order, and the short recursion. *)

From KM Require Export Sums.

Section Recursion.
Context {P : Parameters}.

Lemma beta_range : 0 <= beta < 1.
Proof. pose proof alpha_range. unfold beta. lra. Qed.

Lemma weight_inside i m : (1 <= i <= m)%Z -> weight i m = alpha * beta ** (m - i).
Proof. intros. unfold weight. cases; lra. Qed.

Lemma weight_next i m : (0 <= i <= m)%Z -> weight i (m + 1) = beta * weight i m.
Proof.
  intros. unfold weight. index (m + 1 - i)%Z as (m - i + 1)%Z.
  rewrite !power_next by lia. cases; lra.
Qed.

(* A weighted sum moves as the iteration does. *)
Lemma weighted_next a m f : (0 <= a <= m + 1)%Z -> (0 <= m)%Z ->
  sum a (m + 1) (fun i => weight i (m + 1) * f i)
  = beta * sum a m (fun i => weight i m * f i) + alpha * f (m + 1)%Z.
Proof.
  intros. rewrite sum_last, weight_inside, Z.sub_diag by lia. f_equal; [| simpl; ring].
  termwise. intros. rewrite weight_next by lia. ring.
Qed.

Lemma c_definition m n : (0 <= m <= n)%Z -> c m n = beta ** m - beta ** n
  + sum 1 m (fun i => sum (m + 1) n (fun j => ell * weight i m * weight j n * c (i - 1) (j - 1))).
Proof.
  intros _. unfold c, recursion. set (F := fun (c : Z -> Z -> real) (m n : Z) => _).
  assert (stable : forall s t i j, (0 <= i < Z.of_nat s)%Z -> (i < Z.of_nat t)%Z ->
    Nat.iter s F (fun _ _ => 0) i j = Nat.iter t F (fun _ _ => 0) i j).
  { induction s as [| s IH]; intros [| t] i j ? ?; try lia. apply (f_equal (Rplus _)).
    do 2 (apply sum_ext; intros). f_equal. apply IH; lia. }
  apply (f_equal (Rplus _)). do 2 (apply sum_ext; intros). f_equal. apply stable; lia.
Qed.

Lemma R_definition m : (0 <= m)%Z -> R m = c m (m + 1) / alpha.
Proof. easy. Qed.

Lemma c_edge n : (0 <= n)%Z -> c 0 n = 1 - beta ** n.
Proof. intros. rewrite c_definition, sum_empty by lia. simpl. ring. Qed.

Lemma c_diagonal n : (0 <= n)%Z -> c n n = 0.
Proof. intros. rewrite c_definition, sum_zero; [ring | intros; apply sum_empty |]; lia. Qed.

(* e m n bounds the distance from x m to T (x n), as c m n bounds that to x n. *)
Definition e (m n : Z) := beta ** m + ell * sum 1 m (fun i => weight i m * c (i - 1) n).

Lemma e_edge n : e 0 n = 1.
Proof. unfold e. rewrite sum_empty by lia. simpl. ring. Qed.

Lemma e_next m n : (0 <= m)%Z -> e (m + 1) n = beta * e m n + alpha * ell * c m n.
Proof. intros. unfold e. rewrite weighted_next, power_next, Z.add_simpl_r by lia. ring. Qed.

Lemma c_next m n : (0 <= m <= n)%Z -> c m (n + 1) = beta * c m n + alpha * e m n.
Proof.
  intros. set (row n i := sum (m + 1) n (fun j => weight j n * c (i - 1) (j - 1))).
  assert (long : forall n, (m <= n)%Z ->
    c m n = beta ** m - beta ** n + ell * sum 1 m (fun i => weight i m * row n i)).
  { intros. rewrite c_definition by lia. f_equal. unfold row. do 2 (termwise; intros). ring. }
  rewrite !long, power_next by lia. unfold e.
  replace (sum 1 m (fun i => weight i m * row (n + 1)%Z i)) with
    (beta * sum 1 m (fun i => weight i m * row n i)
     + alpha * sum 1 m (fun i => weight i m * c (i - 1) n)); [unfold beta; ring |].
  termwise. intros. unfold row. rewrite weighted_next, Z.add_simpl_r by lia. ring.
Qed.

Lemma R_is_e m : (0 <= m)%Z -> R m = e m m.
Proof. intros. pose proof alpha_range. unfold R. rewrite c_next, c_diagonal by lia. field. lra. Qed.

Lemma c_short_recursion m n : (1 <= m < n)%Z ->
  c m n = beta * (c m (n - 1) + c (m - 1) n) + (ell * alpha ^ 2 - beta ^ 2) * c (m - 1) (n - 1).
Proof.
  intros. generalize (c_next m (n - 1)) (c_next (m - 1) (n - 1)) (e_next (m - 1) (n - 1)).
  rewrite !Z.sub_add. intros -> -> ->; try lia. ring.
Qed.

(* The short recursion has no other solution. *)
Lemma c_unique (f : Z -> Z -> real) :
  (forall n, (n >= 0)%Z -> f 0%Z n = 1 - beta ** n) -> (forall n, (n >= 0)%Z -> f n n = 0) ->
  (forall m n, (1 <= m < n)%Z -> f m n = beta * (f m (n - 1)%Z + f (m - 1)%Z n)
     + (ell * alpha ^ 2 - beta ^ 2) * f (m - 1)%Z (n - 1)%Z) ->
  forall m n, (0 <= m <= n)%Z -> c m n = f m n.
Proof.
  intros edge diagonal inside m n [Hm Hn]. revert m Hm n Hn. refine (upwards _ _ _ _).
  - intros. now rewrite edge, c_edge by lia.
  - intros m Hm above. apply upwards; [now rewrite diagonal, c_diagonal by lia |].
    intros n Hn left. now rewrite inside, c_short_recursion, !Z.add_simpl_r, left, !above by lia.
Qed.

(* c and e are the largest arrays that grow no faster than by their two steps. *)
Lemma largest (f g : Z -> Z -> real) kappa :
  (forall n, (0 <= n)%Z -> f n n <= 0 /\ g 0%Z n <= kappa) ->
  (forall m n, (0 <= m <= n)%Z -> f m (n + 1)%Z <= beta * f m n + alpha * g m n) ->
  (forall m n, (0 <= m <= n)%Z -> g (m + 1)%Z n <= beta * g m n + alpha * ell * f m n) ->
  forall m n, (0 <= m <= n)%Z -> f m n <= kappa * c m n /\ g m n <= kappa * e m n.
Proof.
  intros edges f_next g_next. generalize alpha_range ell_range beta_range. intros Ha Hl Hb.
  assert (0 <= alpha * ell) by nra.
  assert (G : forall n, (forall m, (0 <= m <= n)%Z -> f m n <= kappa * c m n) ->
    forall m, (0 <= m)%Z -> (m <= n)%Z -> g m n <= kappa * e m n).
  { intros n F. refine (upwards _ _ _ _).
    - intros. rewrite e_edge, Rmult_1_r. now apply edges.
    - intros m Hm IH Hn. rewrite e_next by easy.
      generalize (g_next m n ltac:(lia)) (F m ltac:(lia)) (IH ltac:(lia)). nra. }
  assert (F : forall n, (0 <= n)%Z -> forall m, (0 <= m <= n)%Z -> f m n <= kappa * c m n).
  { assert (forall m n, (0 <= m)%Z -> m = n -> f m n <= kappa * c m n) as diagonal.
    { intros m n ? <-. rewrite c_diagonal, Rmult_0_r by easy. now apply edges. }
    refine (upwards _ _ _ _); [intros; apply diagonal; lia |]. intros n Hn IH m Hm.
    destruct (Z.eq_dec m (n + 1)); [now apply diagonal |]. rewrite c_next by lia.
    generalize (f_next m n ltac:(lia)) (IH m ltac:(lia)) (G n IH m ltac:(lia) ltac:(lia)). nra. }
  intros m n Hm. split; [| apply G]; try apply F; lia.
Qed.

Lemma c_e_lower m n : (0 <= m <= n)%Z -> 0 <= c m n /\ beta ** m <= e m n.
Proof.
  intros. generalize alpha_range beta_range. intros Ha Hb.
  destruct (largest (fun _ _ => 0) (fun m _ => beta ** m) 1) with m n; try easy; try lra.
  - simpl. intros. lra.
  - intros i j ?. generalize (power_nonnegative beta i ltac:(lia)). nra.
  - intros. rewrite power_next by lia. lra.
Qed.

End Recursion.
