"""One value of R, M or c against a number, at rational α and ℓ, computed by Coq's kernel."""

from __future__ import annotations

from math import lcm

from flint import fmpq

from kmexact.core.arithmetic import to_fmpq
from kmexact.language.definitions import mentions, variables
from kmexact.language.syntax import COMPARISONS, Node, Statement
from kmexact.quantities import recursive
from kmexact.verify.checker.conditions import fixed
from kmexact.verify.checker.goal import Goal
from kmexact.verify.coq.folder import Theorem
from kmexact.verify.coq.paper import EVERY_ITERATION
from kmexact.verify.coq.printing import Untranslatable, argument, hypotheses, integer, proposition

MAX_WORK = {1: 12_000**2, 2: 10**9}
"""For one index m and for two, m²·b² and n³·b², where the common denominator has b bits."""

_MIRROR = str.maketrans("<>", "><")


def sides(statement: Statement) -> tuple[Node, str, Node] | None:
    """The value, its relation and the number, if the statement is of this kind."""
    if variables(statement) or len(fixed(statement)) < 2:
        return None
    left, relation, right = statement.left, statement.relation, statement.right
    if not mentions(left):
        left, relation, right = right, relation.translate(_MIRROR), left
    is_value = left.kind == "call" and left.text in ("R", "M", "c")
    return (left, relation, right) if is_value and not mentions(right) else None


def theorem(statement: Statement, value: Node, relation: str, bound: Node) -> Theorem:
    """The statement; and, if it bounds R or c from above, what it says of every iteration."""
    reader = Goal.of(statement).reader
    alpha, ell, number = (
        reader.rational(x).number or fmpq(0)
        for x in (Node("name", text="alpha"), Node("name", text="ell"), bound)
    )
    at = [int(reader.integer(x).constant) for x in value.args]
    scale = lcm(int(alpha.q), int((alpha * ell).q))
    if at[-1] ** (len(at) + 1) * scale.bit_length() ** 2 > MAX_WORK[len(at)]:
        raise Untranslatable(
            "Coq would take minutes over the exact value; take a smaller index or shorter fractions"
        )
    exact = to_fmpq(getattr(recursive, value.text).exact(*at, str(alpha), str(ell)))
    if not COMPARISONS[relation](exact, number):
        raise Untranslatable("the claim is false in exact arithmetic")
    order = "Lt" if exact < number else "Gt" if exact > number else "Eq"
    lemma = f"{value.text}_versus {scale} {alpha * scale} {alpha * ell * scale}"
    given = "".join(f"{x} -> " for x in hypotheses(statement))
    computed = (
        f"Lemma computed {{P : Parameters}} : alpha = {alpha} -> ell = {ell} ->\n"
        f"  stands {order} {argument(value)} (({number.p}) / {number.q}).\n"
        f"Proof. intros. by_computation ({lemma}) {order}. Qed.\n"
    )
    use = "compare_by (@computed P)"
    parts, proof = [proposition(statement)], [f"intros. {use}."]
    if relation in ("<", "<=", "==") and value.text != "M":
        ends = [f"x {integer(x)}%Z" for x in value.args]
        other, bounded = (ends[1], "distance") if at[1:] else (f"T ({ends[0]})", "residual")
        distance = f"norm (minus ({ends[0]}) ({other}))"
        parts.append(f"{given}{EVERY_ITERATION} -> {distance} <= kappa * {argument(bound)}")
        proof = [
            f"split; intros; [{use} |].",
            f"eapply Rle_trans; [eapply {bounded}_below; eauto; lia |].",
            "apply Rmult_le_compat_l; [eapply kappa_nonnegative; eauto |].",
            f"{use}.",
        ]
    return Theorem("claim", "The claim", parts, proof, ["Values"], [computed])
