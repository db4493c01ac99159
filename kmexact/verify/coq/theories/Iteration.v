(* From the iteration to the numbers: c and R bound the iterates. *)

From KM Require Export Recursion.

Section Iteration.
Context {P : Parameters}.

(* All that is used of the space is that a step is convex for the distance. So this holds in
   Takahashi's convex metric spaces too, and on unbounded sets if x 0 is within kappa of each
   T (x n). Here y n stands for T (x n). *)
Lemma metric_bounds (X : Type) (d : X -> X -> real) (x y : Z -> X) kappa :
  (forall u, d u u = 0) -> (forall u v, d u v = d v u) ->
  (forall u m, (0 <= m)%Z -> d u (x (m + 1)%Z) <= beta * d u (x m) + alpha * d u (y m)) ->
  (forall m n, (0 <= m <= n)%Z -> d (y m) (y n) <= ell * d (x m) (x n)) ->
  (forall n, (0 <= n)%Z -> d (x 0%Z) (y n) <= kappa) ->
  forall m n, (0 <= m <= n)%Z -> d (x m) (x n) <= kappa * c m n /\ d (x m) (y n) <= kappa * e m n.
Proof.
  intros zero symmetric convex lipschitz near.
  apply (largest (fun m n => d (x m) (x n)) (fun m n => d (x m) (y n))).
  - intros. rewrite zero. split; [lra | auto].
  - intros. apply convex. lia.
  - intros m n H. generalize alpha_range (convex (y n) m ltac:(lia)) (lipschitz m n H).
    rewrite !(symmetric (y n)). nra.
Qed.

Context {X : NormedModule R_AbsRing}.

Lemma norm_convex (u v w : X) (t : real) : 0 <= t <= 1 ->
  norm (minus u (plus (scal (1 - t) v) (scal t w)))
  <= (1 - t) * norm (minus u v) + t * norm (minus u w).
Proof.
  intros. replace (minus u _) with (plus (scal (1 - t) (minus u v)) (scal t (minus u w))).
  - eapply Rle_trans; [apply (@norm_triangle _ X) |].
    apply Rplus_le_compat; (eapply Rle_trans; [apply (@norm_scal _ X) |]);
      change (@abs R_AbsRing) with Rabs; rewrite Rabs_pos_eq; lra.
  - assert (whole : plus (scal (1 - t) u) (scal t u) = u).
    { etransitivity; [symmetry; apply @scal_distr_r |].
      etransitivity; [| apply @scal_one]. f_equal. change (1 - t + t = 1). ring. }
    rewrite <- whole at 3. unfold minus.
    rewrite !(@scal_distr_l R_Ring X), !(@scal_opp_r R_Ring X), (@opp_plus X), <- !(@plus_assoc X).
    f_equal. rewrite !(@plus_assoc X). f_equal. apply @plus_comm.
Qed.

Context (C : X -> Prop) (T : X -> X) (kappa : real) (x : Z -> X) (H : iteration C T kappa x).

Lemma iterates_inside m : (0 <= m)%Z -> C (x m).
Proof.
  destruct H. revert m. apply upwards; [easy |]. intros m Hm IH.
  rewrite step by easy. apply convex; auto. pose proof alpha_range. lra.
Qed.

Lemma kappa_nonnegative : 0 <= kappa.
Proof. destruct H. exact (Rle_trans _ _ _ (norm_ge_0 _) (diameter _ _ start start)). Qed.

Lemma normed_bounds m n : (0 <= m <= n)%Z ->
  norm (minus (x m) (x n)) <= kappa * c m n /\ norm (minus (x m) (T (x n))) <= kappa * e m n.
Proof.
  pose proof iterates_inside as inside. destruct H.
  apply (metric_bounds X (fun u v => norm (minus u v)) x (fun n => T (x n))); intros.
  - rewrite minus_eq_zero. apply @norm_zero.
  - now rewrite <- norm_opp, opp_minus.
  - rewrite step by easy. apply norm_convex. pose proof alpha_range. lra.
  - apply lipschitz; apply inside; lia.
  - auto.
Qed.

Lemma distance_below m n : (0 <= m <= n)%Z -> norm (minus (x m) (x n)) <= kappa * c m n.
Proof. apply normed_bounds. Qed.

Lemma residual_below m : (0 <= m)%Z -> norm (minus (x m) (T (x m))) <= kappa * R m.
Proof. intros. rewrite R_is_e by easy. apply normed_bounds. lia. Qed.

End Iteration.
