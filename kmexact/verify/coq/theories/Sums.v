(* Finite sums, powers and binomials, over integer indices. *)

From Coq Require Export Lia Lra.
From KM Require Export Statements.

(* Induction upwards from [low]. *)
Lemma upwards (low : Z) (Q : Z -> Prop) :
  Q low -> (forall n, (low <= n)%Z -> Q n -> Q (n + 1)%Z) -> forall n, (low <= n)%Z -> Q n.
Proof. intros. apply Z.le_ind with (n := low); auto. now intros ? ? ->. Qed.

Lemma upwards_by_two (Q : Z -> Prop) :
  Q 0%Z -> Q 1%Z -> (forall n, (0 <= n)%Z -> Q n -> Q (n + 1)%Z -> Q (n + 1 + 1)%Z) ->
  forall n, (0 <= n)%Z -> Q n.
Proof.
  intros H0 H1 H n Hn. enough (Q n /\ Q (n + 1)%Z) by tauto.
  revert n Hn. apply upwards; [auto | intros n Hn []; auto].
Qed.

(* Rewrite an index as an equal one. *)
Tactic Notation "index" uconstr(a) "as" uconstr(b) :=
  let a := constr:(a : Z) in let b := constr:(b : Z) in replace a with b in * by lia.

(* Move the sums and products of indices out to the reals. *)
Ltac to_reals := repeat match goal with
  | |- context [IZR (?a + ?b)] => rewrite (plus_IZR a b)
  | |- context [IZR (?a - ?b)] => rewrite (minus_IZR a b)
  | |- context [IZR (?a * ?b)] => rewrite (mult_IZR a b)
  | |- context [IZR (- ?a)] => rewrite (opp_IZR a)
  end.

(* Decide the tests on indices. *)
Ltac cases := repeat match goal with |- context [(?a <=? ?b)%Z] => destruct (Z.leb_spec a b) end;
  simpl andb; cbv iota; try lia.

(** Sums *)

Lemma sum_empty a b f : (b < a)%Z -> sum a b f = 0.
Proof. intros. unfold sum. now replace (Z.to_nat _) with O by lia. Qed.

Lemma sum_first a b f : (a <= b)%Z -> sum a b f = f a + sum (a + 1) b f.
Proof.
  intros. unfold sum.
  now replace (Z.to_nat (b + 1 - a)) with (S (Z.to_nat (b + 1 - (a + 1)))) by lia.
Qed.

Lemma sum_induction (b : Z) (Q : Z -> Prop) :
  (forall a, (b < a)%Z -> Q a) -> (forall a, (a <= b)%Z -> Q (a + 1)%Z -> Q a) -> forall a, Q a.
Proof.
  intros H0 H a. induction a as [a IH] using (well_founded_induction (Z.gt_wf (b + 1))).
  destruct (Z_lt_le_dec b a); auto. apply H, IH; lia.
Qed.

Ltac by_terms a b := induction a as [a ? | a ? IH] using (sum_induction b); intros;
  [rewrite ?sum_empty by lia | rewrite ?(sum_first a b) by lia].

Lemma sum_ext a b f g : (forall k, (a <= k <= b)%Z -> f k = g k) -> sum a b f = sum a b g.
Proof. by_terms a b; [easy | rewrite IH; [f_equal |]; auto with zarith]. Qed.

Lemma sum_plus a b f g : sum a b f + sum a b g = sum a b (fun k => f k + g k).
Proof. by_terms a b; lra. Qed.

Lemma sum_minus a b f g : sum a b f - sum a b g = sum a b (fun k => f k - g k).
Proof. by_terms a b; lra. Qed.

Lemma sum_times x a b f : x * sum a b f = sum a b (fun k => x * f k).
Proof. by_terms a b; lra. Qed.

Lemma sum_zero a b f : (forall k, (a <= k <= b)%Z -> f k = 0) -> sum a b f = 0.
Proof. by_terms a b; [easy | rewrite IH, H0; auto with zarith; lra]. Qed.

Lemma sum_nonnegative a b f : (forall k, (a <= k <= b)%Z -> 0 <= f k) -> 0 <= sum a b f.
Proof. by_terms a b; [lra | apply Rplus_le_le_0_compat; auto with zarith]. Qed.

Lemma sum_last a b f : (a <= b + 1)%Z -> sum a (b + 1) f = sum a b f + f (b + 1)%Z.
Proof.
  induction a as [a ? | a ? IH] using (sum_induction b); intros.
  - index a as (b + 1)%Z. rewrite sum_first, !sum_empty by lia. lra.
  - rewrite !(sum_first a), IH by lia. lra.
Qed.

Lemma sum_one a f : sum a a f = f a.
Proof. rewrite sum_first, sum_empty by lia. lra. Qed.

Lemma sum_shift s a b f : sum (a + s) (b + s) f = sum a b (fun k => f (k + s)%Z).
Proof.
  by_terms a b; [easy |]. rewrite sum_first, <- IH by lia. do 2 f_equal. lia.
Qed.

Lemma sum_reverse n f : (0 <= n)%Z ->
  sum 0 (n - 1) f = sum 0 (n - 1) (fun j => f (n - 1 - j)%Z).
Proof.
  revert n. apply upwards; [easy |]. intros n Hn IH. index (n + 1 - 1)%Z as (n - 1 + 1)%Z.
  rewrite sum_last, IH, (sum_first 0 (n - 1 + 1)), sum_shift, Rplus_comm by lia.
  f_equal; [| apply sum_ext; intros]; f_equal; lia.
Qed.

(* Terms that are 0 may be added at either end. *)
Lemma sum_widen a' b' a b f : (a' <= a <= b + 1)%Z -> (b <= b')%Z ->
  (forall k, (k < a \/ b < k)%Z -> f k = 0) -> sum a b f = sum a' b' f.
Proof.
  intros Ha Hb Hf. transitivity (sum a b' f).
  - revert b' Hb. apply upwards; [easy |]. intros. rewrite sum_last, Hf by lia. lra.
  - induction a' as [a' ? | a' ? IH] using (sum_induction (a - 1)); [f_equal; lia |].
    rewrite (sum_first a'), Hf, IH by lia. lra.
Qed.

(* Bring a linear combination of sums over one range under one sign. *)
Ltac termwise := repeat (rewrite sum_times || rewrite sum_plus || rewrite sum_minus);
  apply sum_ext; cbv beta.

(** Powers. None of these needs x <> 0. *)

Lemma power_nat x k : (0 <= k)%Z -> x ** k = x ^ Z.to_nat k.
Proof. intros. now rewrite pow_powerRZ, Z2Nat.id. Qed.

Lemma power_add x j k : (0 <= j)%Z -> (0 <= k)%Z -> x ** (j + k) = x ** j * x ** k.
Proof. intros. rewrite !power_nat, Z2Nat.inj_add by lia. apply pow_add. Qed.

Lemma power_next x k : (0 <= k)%Z -> x ** (k + 1) = x * x ** k.
Proof. intros. rewrite power_add by lia. simpl. ring. Qed.

Lemma power_nonnegative x k : (0 <= k)%Z -> 0 <= x -> 0 <= x ** k.
Proof. intros. rewrite power_nat by easy. now apply pow_le. Qed.

Lemma power_of_zero k : (0 < k)%Z -> 0 ** k = 0.
Proof. intros. index k as (k - 1 + 1)%Z. rewrite power_next by lia. ring. Qed.

(* Write x ** k with ^ where k is a constant, since lra and field know no other power. *)
Ltac constant_power x k := match eval compute in k with
  | Z0 => change (x ** k) with 1 in *
  | Z.pos ?s => let n := eval compute in (Pos.to_nat s) in change (x ** k) with (x ^ n) in *
  | Z.neg ?s => let n := eval compute in (Pos.to_nat s) in change (x ** k) with (/ x ^ n) in *
  end.
Ltac constant_powers := repeat match goal with |- context [?x ** ?k] => constant_power x k end.
Ltac constant_hypotheses :=
  repeat match goal with _ : context [?x ** ?k] |- _ => constant_power x k end.

(** Factorials and binomials *)

Lemma rf_first x k : (0 <= k)%Z -> rf x (k + 1) = x * rf (x + 1) k.
Proof. intros. unfold rf. now replace (Z.to_nat (k + 1)) with (S (Z.to_nat k)) by lia. Qed.

Lemma rf_last k : (0 <= k)%Z -> forall x, rf x (k + 1) = rf x k * (x + k).
Proof.
  revert k. refine (upwards _ _ _ _); [intros; unfold rf; simpl; ring |].
  intros k Hk IH x. rewrite rf_first, IH, rf_first by lia. to_reals. ring.
Qed.

Lemma rf_positive x k : 0 < x -> 0 < rf x k.
Proof.
  unfold rf. revert x. induction (Z.to_nat k) as [| n IH]; simpl; intros; [lra |].
  apply Rmult_lt_0_compat, IH; lra.
Qed.

Lemma factorial_nonzero n : factorial n <> 0.
Proof. apply Rgt_not_eq, rf_positive. lra. Qed.

Lemma factorial_previous n : (0 < n)%Z -> factorial n = n * factorial (n - 1).
Proof.
  intros. replace n with (n - 1 + 1)%Z at 1 by lia.
  unfold factorial. rewrite rf_last by lia. to_reals. ring.
Qed.

Lemma binomial_outside n k : (k < 0 \/ n < k)%Z -> binomial n k = 0.
Proof. intros. unfold binomial. now cases. Qed.

Lemma binomial_nonnegative n k : 0 <= binomial n k.
Proof.
  unfold binomial. cases; try lra.
  left. apply Rdiv_lt_0_compat, Rmult_lt_0_compat; apply rf_positive; lra.
Qed.

Lemma binomial_zero n : (0 <= n)%Z -> binomial n 0 = 1.
Proof.
  intros. unfold binomial. cases. rewrite Z.sub_0_r. change (factorial 0) with 1.
  field. apply factorial_nonzero.
Qed.

Lemma binomial_symmetric n k : binomial n k = binomial n (n - k).
Proof. unfold binomial. index (n - (n - k))%Z as k. cases; try easy. now rewrite Rmult_comm. Qed.

(* Both neighbours in the row above are multiples of a binomial, at every k. *)
Lemma binomial_up_left n k : (0 <= n)%Z -> binomial n (k - 1) = k / (n + 1) * binomial (n + 1) k.
Proof.
  intros. assert (0 <= n) by now apply IZR_le. unfold binomial. cases; try lra.
  - rewrite (factorial_previous (n + 1)), (factorial_previous k) by lia.
    index (n + 1 - 1)%Z as n. index (n - (k - 1))%Z as (n + 1 - k)%Z. to_reals.
    assert (0 < k) by (apply IZR_lt; lia). field. repeat split; try apply factorial_nonzero; lra.
  - index k as 0%Z. lra.
Qed.

Lemma binomial_up n k : (0 <= n)%Z -> binomial n k = (n + 1 - k) / (n + 1) * binomial (n + 1) k.
Proof.
  intros. rewrite (binomial_symmetric n), (binomial_symmetric (n + 1)).
  index (n - k)%Z as (n + 1 - k - 1)%Z. rewrite binomial_up_left by easy. now to_reals.
Qed.

Lemma pascal n k : (0 <= n)%Z -> binomial (n + 1) k = binomial n k + binomial n (k - 1).
Proof.
  intros. assert (0 <= n) by now apply IZR_le.
  rewrite binomial_up_left, (binomial_up n) by easy. field. lra.
Qed.

(* Prove a printed statement by the lemma that says the same. *)
Ltac by_lemma lemma := intros; eapply lemma; eauto; lia.
