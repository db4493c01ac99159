(* R, M and c at rational alpha and ell, computed by the kernel in exact integers. *)

From Coq Require Import List.
From KM Require Export Residual Iteration.

Definition stands (order : comparison) (x y : real) : Prop :=
  match order with Lt => x < y | Eq => x = y | Gt => x > y end.

(* How value / N^k stands to u / v. *)
Definition versus (value : option Z) (N k u v : Z) : option comparison :=
  option_map (fun z => v * z ?= u * N ^ k)%Z value.

Lemma versus_sound (x : real) value (N k u v : Z) order : (0 < N)%Z -> (0 <= k)%Z -> (0 < v)%Z ->
  (forall z : Z, value = Some z -> x * N ** k = z) ->
  versus value N k u v = Some order -> stands order x (u / v).
Proof.
  intros HN Hk Hv%IZR_lt E. destruct value as [z |]; [| easy]. intros [= <-].
  assert (0 < N ** k) by now apply powerRZ_lt, IZR_lt.
  assert (A : IZR (v * z) = v * N ** k * x) by (rewrite mult_IZR, <- (E z eq_refl); ring).
  assert (B : IZR (u * N ^ k) = v * N ** k * (u / v)).
  { rewrite mult_IZR, power_nat, pow_IZR, Z2Nat.id by easy. field. lra. }
  assert (0 < v * N ** k) by nra.
  destruct (Z.compare_spec (v * z) (u * N ^ k)) as [O%(f_equal IZR) | O%IZR_lt | O%IZR_lt];
    rewrite A, B in O; simpl; nra.
Qed.

Section Values.
Context {P : Parameters}.

(* Over a common denominator N, the numerators of alpha, alpha ell and beta are a, g and b. *)
Variables N a g : Z.
Let b := (N - a)%Z.
Hypothesis HN : (0 < N)%Z.
Hypothesis Ha : IZR a = alpha * N.
Hypothesis Hg : IZR g = alpha * ell * N.

(** R m, M m and M (m - 1), each times N^2 to the power of its index *)

Definition advance (state : option (Z * Z * Z * Z)) : option (Z * Z * Z * Z) :=
  match state with
  | Some (m, r, u, v) =>
      let top := ((2 * m + 3) * (b * b + a * g) * u - m * (b * b - a * g) ^ 2 * v)%Z in
      let (next, rest) := Z.div_eucl top (m + 3) in
      if (rest =? 0)%Z then Some (m + 1, (b + g) * N * r - b * g * u, next, u)%Z else None
  | None => None
  end.

Definition run (m : Z) := Nat.iter (Z.to_nat m) advance (Some (0, 1, 1, 0)%Z).

Lemma run_sound m : (0 <= m)%Z -> forall k r u v : Z, run m = Some (k, r, u, v) -> k = m
  /\ R m * N ** (2 * m) = r /\ M m * N ** (2 * m) = u
  /\ m * M (m - 1) * N ** (2 * m) = m * v * N ^ 2.
Proof.
  revert m. refine (upwards _ _ _ _).
  { intros k r u v [= <- <- <- <-]. rewrite R_zero, M_zero. simpl. repeat split; ring. }
  intros m Hm IH k' r' u' v'. unfold run in *.
  replace (Z.to_nat (m + 1)) with (S (Z.to_nat m)) by lia. simpl Nat.iter.
  destruct (Nat.iter _ _ _) as [[[[k r] u] v] |]; [| easy].
  destruct (IH k r u v eq_refl) as (-> & Hr & Hu & Hv). unfold advance.
  set (top := (_ * u - _)%Z). generalize (Z_div_mod top (m + 3) ltac:(lia)).
  destruct (Z.div_eucl _ _) as [next rest]. destruct (Z.eqb_spec rest 0) as [-> |]; [| easy].
  intros [E%(f_equal IZR) _] [= <- <- <- <-]. revert E. unfold top, b.
  index (2 * (m + 1))%Z as (2 * m + 1 + 1)%Z. rewrite Z.pow_2_r, Z.add_simpl_r, !power_next by lia.
  to_reals. rewrite Ha, Hg, <- Hr, <- Hu. intros E. repeat split; [| | ring].
  - rewrite R_recurrence by easy. unfold ell_alpha, beta. ring.
  - assert (0 <= m) by now apply IZR_le. apply (Rmult_eq_reg_l (m + 3)); [| lra].
    apply (f_equal (Rmult (q * N ^ 2))) in Hv.
    rewrite <- (Rmult_assoc (m + 3)), M_recurrence_from_zero by easy. unfold p, q, beta in *. lra.
Qed.

Lemma R_versus m u v order : (0 <= m)%Z -> (0 < v)%Z ->
  versus (option_map (fun '(_, r, _, _) => r) (run m)) N (2 * m) u v = Some order ->
  stands order (R m) (u / v).
Proof.
  intros Hm Hv. apply versus_sound; try lia. generalize (run_sound m Hm).
  destruct (run m) as [[[[k r] s] t] |]; [| easy]. intros H z [= <-]. now apply (H k r s t).
Qed.

Lemma M_versus m u v order : (0 <= m)%Z -> (0 < v)%Z ->
  versus (option_map (fun '(_, _, s, _) => s) (run m)) N (2 * m) u v = Some order ->
  stands order (M m) (u / v).
Proof.
  intros Hm Hv. apply versus_sound; try lia. generalize (run_sound m Hm).
  destruct (run m) as [[[[k r] s] t] |]; [| easy]. intros H z [= <-]. now apply (H k r s t).
Qed.

(** The column c 0 n, ..., c n n, each value times N^(m + n) *)

Fixpoint next_column (e : Z) (column : list Z) : list Z :=
  match column with
  | nil => 0%Z :: nil
  | x :: rest => (b * x + a * e)%Z :: next_column (b * e + g * x) rest
  end.

Fixpoint column (n : nat) : list Z :=
  match n with O => 0%Z :: nil | S n => next_column (N ^ Z.of_nat n) (column n) end.

Fixpoint holds (values : list Z) (m n : Z) : Prop :=
  match values with
  | nil => m = (n + 1)%Z
  | z :: rest => (m <= n)%Z /\ c m n * N ** (m + n) = z /\ holds rest (m + 1) n
  end.

Lemma next_column_sound n values : (0 <= n)%Z -> forall m z : Z, (0 <= m)%Z ->
  e m n * N ** (m + n) = z -> holds values m n -> holds (next_column z values) m (n + 1).
Proof.
  intros Hn. induction values as [| x rest IH]; intros m z Hm Hz; simpl.
  - intros ->. rewrite c_diagonal by lia. repeat split; lia || ring.
  - intros (? & Hx & ?). repeat split; [lia | | apply IH; [lia | | easy]];
      [rewrite c_next, Z.add_assoc by lia | rewrite e_next, Z.add_shuffle0 by lia];
      rewrite power_next by lia; unfold b, beta; to_reals; rewrite <- Hx, <- Hz, Ha, ?Hg; ring.
Qed.

Lemma column_sound n : holds (column n) 0 (Z.of_nat n).
Proof.
  induction n as [| n IH]; [simpl; rewrite c_diagonal by lia; repeat split; lia || ring |].
  rewrite Nat2Z.inj_succ. apply next_column_sound; [lia | lia | | easy].
  rewrite e_edge, Z.add_0_l, <- pow_powerRZ, pow_IZR. ring.
Qed.

Lemma c_versus m n u v order : (0 <= m <= n)%Z -> (0 < v)%Z ->
  versus (nth_error (column (Z.to_nat n)) (Z.to_nat m)) N (m + n) u v = Some order ->
  stands order (c m n) (u / v).
Proof.
  intros Hm Hv. apply versus_sound; try lia. intros z.
  assert (entry : forall i values k, holds values k n -> nth_error values i = Some z ->
    forall m, m = (k + Z.of_nat i)%Z -> c m n * N ** (m + n) = z).
  { induction i as [| i IH]; intros [| x rest] k H E j Hj; try easy; destruct H as (_ & ? & H).
    - injection E as <-. now index j as k.
    - apply (IH rest _ H E). lia. }
  intros E. refine (entry _ _ 0%Z _ E m _); [| lia].
  rewrite <- (Z2Nat.id n) at 2 by lia. apply column_sound.
Qed.

End Values.

(* Use one of the three lemmas above. The kernel does the computation, at Qed. *)
Ltac by_computation lemma order :=
  apply lemma; [lia || (repeat match goal with H : _ = _ |- _ => rewrite H end; lra) .. |
    vm_cast_no_check (eq_refl (Some order))].

(* Draw the claim from what was computed. *)
Ltac compare_by computed := constant_hypotheses; constant_powers;
  let H := fresh in assert (H := computed); unfold stands in H;
  do 2 (lapply H; [clear H; intros H | lra]); lra.
