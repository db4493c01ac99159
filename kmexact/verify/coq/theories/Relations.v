(* The tactics that replay a certificate of a linear relation among shifts of R, M and c. *)

From KM Require Export Residual.

Lemma M_definition {P : Parameters} m : (0 <= m)%Z -> M m
  = sum 0 m (fun k => narayana (m + 1) (k + 1) * (alpha ^ 2 * ell) ** k * beta ** (2 * (m - k))).
Proof. easy. Qed.

(** The certificate's splits move an index by one. *)

Lemma one_more m : exists k, m = (k + 1)%Z.
Proof. exists (m - 1)%Z. lia. Qed.

Lemma one_less m : exists k, m = (k - 1)%Z.
Proof. exists (m + 1)%Z. lia. Qed.

Ltac shift m by_one := let k := fresh in destruct (by_one m) as [k ->]; rename k into m.

(** Divisors. Each one that is not a number is shown to be nonzero before it is used. *)

Lemma never_zero {P : Parameters} : alpha <> 0 /\ ell <> 0 /\ ell_alpha <> 0 /\ p <> 0.
Proof.
  generalize alpha_range ell_range. intros. assert (0 < alpha * ell) by nra.
  unfold ell_alpha, p, beta. repeat split; nra.
Qed.

Lemma factor_nonzero (whole rest factor : real) :
  whole <> 0 -> whole = factor * rest -> factor <> 0.
Proof. intros H -> ->. lra. Qed.

Ltac nonzero := repeat first
  [ assumption | apply conj | apply powerRZ_NOR | apply pow_nonzero | apply Rinv_neq_0_compat
  | apply Rmult_integral_contrapositive_currified
  | match goal with H : ?x <> 0 |- _ <> _ => contradict H; lra end | lra ].

(* An identity of rational functions of alpha, ell, the indices and the values of R, M and c. *)
Ltac algebra :=
  repeat match goal with H : _ <> _ :> real |- _ => revert H end;
  unfold ell_alpha, p, q, beta; to_reals;
  try match goal with H : alpha = _ |- _ => rewrite ?H end;
  try match goal with H : ell = _ |- _ => rewrite ?H end;
  intros; field; nonzero.

Ltac premise := first [assumption | lia | lra].

(** The rule `use` takes away a multiple of a known equation. *)

Lemma take_away (times a b left right : real) :
  a = b -> left - times * (a - b) = right -> left = right.
Proof. intros -> <-. ring. Qed.

Tactic Notation "use" uconstr(known) "with" uconstr(times) :=
  eapply (take_away times); [apply known; premise |].

(* The same for a definition at constant indices, whose sums are written out. *)
Tactic Notation "write_out" constr(known) "with" uconstr(times) :=
  let H := constr:(known ltac:(lia)) in
  match type of H with ?a = ?b =>
    let b := eval cbv -[Rplus Rmult Ropp Rinv Rminus Rdiv IZR alpha ell c] in b in
    apply (take_away times a b _ _ H)
  end.

(** Geometric factors *)

Lemma power_sum x j k : x <> 0 \/ (0 <= j /\ 0 <= k)%Z -> x ** (j + k) = x ** j * x ** k.
Proof. intros [| []]; [now apply powerRZ_add | now apply power_add]. Qed.

Lemma power_of_power x n k : (x ^ n) ** k = (x ** k) ^ n.
Proof. induction n; simpl; [apply powerRZ_R1 | now rewrite powerRZ_mult, IHn]. Qed.

Lemma power_multiple x s k : x <> 0 \/ (0 <= k)%Z -> x ** (Z.pos s * k) = (x ** k) ^ Pos.to_nat s.
Proof.
  intros H. rewrite <- positive_nat_Z. induction (Pos.to_nat s) as [| n IH]; [easy |].
  index (Z.of_nat (S n) * k)%Z as (k + Z.of_nat n * k)%Z.
  rewrite power_sum, IH; [easy | destruct H; [now left | right; nia]].
Qed.

Ltac same_power := apply (f_equal2 powerRZ); [algebra | lia].

(* Split each power, by the factors of its base and then by the terms of its exponent. *)
Ltac split_powers := let allowed := first [right; lia | left; solve [nonzero]] in
  repeat match goal with
  | |- context [1 ** ?k] => rewrite (powerRZ_R1 k)
  | |- context [(?x * ?y) ** ?k] => rewrite (powerRZ_mult k x y)
  | |- context [(/ ?x) ** ?k] => rewrite (powerRZ_inv' x k)
  | |- context [(?x ^ ?n) ** ?k] => rewrite (power_of_power x n k)
  | |- context [?x ** (?j + ?k)] => rewrite (power_sum x j k) by allowed
  | |- context [?x ** (- ?k)] => rewrite (powerRZ_neg' x k)
  | |- context [?x ** (Z.pos ?s * ?k)] => rewrite (power_multiple x s k) by allowed
  | |- context [Pos.to_nat ?s] =>
      let n := eval compute in (Pos.to_nat s) in change (Pos.to_nat s) with n
  end; constant_powers.
