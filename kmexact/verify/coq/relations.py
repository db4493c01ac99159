"""A linear relation among shifts of R, M and c, translated from its certificate.

A `split` becomes a case distinction, and a `use` takes away the same multiple of the same lemma.
What is left must be 0 by Coq's `field`, once equal indices and equal powers are written alike.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from kmexact.core.errors import quoted
from kmexact.language.definitions import FACTS, fact, variables
from kmexact.language.syntax import Node, Statement, parse_expression, parse_statement, written
from kmexact.verify.checker.conditions import fixed, indices, parameter_ranges
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.rules.use import HYPOTHESIS
from kmexact.verify.coq import divisors, powers
from kmexact.verify.coq.folder import Theorem
from kmexact.verify.coq.guards import Proof, as_cases, put, tree
from kmexact.verify.coq.paper import library
from kmexact.verify.coq.printing import (
    Untranslatable,
    argument,
    integer,
    is_small_power,
    proposition,
    term,
    variable,
    wrapped,
)
from kmexact.verify.provers import automatic, prover

MAX_LENGTH = 40_000
"""Of the statement and its proof together, in characters."""

_SEQUENCES = ("R", "M", "c")
_SUMS = ("definition of c", "definition of M")
_BETA = parse_expression("beta")


def theorem(statement: Statement, certificate: Sequence[Proof]) -> Theorem:
    """`certificate` is the list of lemmas, the last of which is the statement."""
    translation = _Translation()
    stated, proof = translation.translated(statement, certificate)
    if sum(map(len, [stated, *proof])) > MAX_LENGTH:
        raise Untranslatable(f"in Coq it is over {MAX_LENGTH} characters; span fewer shifts")
    return Theorem("claim", "The claim", [stated], proof, ["Relations"], translation.lemmas)


def require_shifts(statement: Statement) -> None:
    for x in statement.difference.walk():
        if (x.kind == "call" and x.text not in _SEQUENCES) or x.text in ("pi", "sigma"):
            raise Untranslatable(
                f"it needs {quoted(x.text)}; keep to shifts of R, M and c with rational"
                " and geometric coefficients"
            )


class _Translation:
    """Gathers the lemmas that are cited. Those of the catalogue have a proof in the theories."""

    def __init__(self) -> None:
        self.lemmas: list[str] = []
        self.names: dict[Statement, str] = {}

    def cite(self, statement: Statement, certificate: Sequence[Proof]) -> str:
        if statement not in self.names:
            if statement in library():
                stated, proof = proposition(statement), [f"by_lemma @{library()[statement][1]}."]
            else:
                stated, proof = self.translated(statement, certificate)
            self.names[statement] = name = f"cited_{len(self.names) + 1}"
            head = wrapped(f"Lemma {name} {{P : Parameters}} : {stated}.")
            body = "".join(wrapped(f"  {line}", "      ") + "\n" for line in proof)
            self.lemmas.append(f"{head}\nProof.\n{body}Qed.\n")
        return self.names[statement]

    def translated(
        self, statement: Statement, certificate: Sequence[Proof]
    ) -> tuple[str, list[str]]:
        """The proposition and its proof."""
        require_shifts(statement)
        goal = Goal.of(statement)
        given = divisors.assumed(goal)
        stated = proposition(statement, [f"{term(x)} <> 0" for x in given])
        letters = [*indices(statement), *sorted({*variables(statement)} - {*indices(statement)})]
        proof = [f"intros {variable(name)}." for name in letters]
        proof.append("intros. constant_hypotheses. destruct never_zero as (? & ? & ? & ?).")
        proof += [f"assert ({x} = {y.number}) by lra." for x, y in fixed(statement).items()]
        side = parameter_ranges(statement)["alpha"]
        if "alpha" not in fixed(statement) and (side.end < 1 or not side.has_end):
            proof.append("assert (beta <> 0) by (unfold beta; lra).")
            given = [*given, _BETA]
        try:
            return stated, [*proof, *self.whole(statement, given, certificate)]
        except divisors.DividesByBeta:
            picard = automatic.planned(statement.where("alpha == 1"), thorough=False)
            if picard is None:
                raise
            return stated, [
                *proof,
                "destruct (Req_dec alpha 1).",
                *_braced(self.whole(picard.statement, given, prover.gather([picard]))),
                "assert (beta <> 0) by (unfold beta; lra).",
                *self.whole(statement, [*given, _BETA], certificate),
            ]

    def whole(self, statement: Statement, given: list[Node], lemmas: Sequence[Proof]) -> list[str]:
        trees = [statement.difference, *given]
        return list(self.cases(Goal.of(statement), trees, lemmas[-1]["proof"], lemmas))

    def cases(
        self, goal: Goal, trees: list[Node], proof: Proof, lemmas: Sequence[Proof]
    ) -> Iterator[str]:
        """`trees` are left − right and the divisors, as Coq has them after the splits so far."""
        if rules := {step["rule"] for step in proof.get("steps", ())} - {"use"}:
            raise Untranslatable(
                f"its certificate needs the rule {min(rules)}; keep to shifts of R(m), M(m)"
                " and c(m+i, m+j)"
            )
        if "steps" in proof:
            proof = as_cases(goal, proof["steps"])
        if Linear() in goal.region.holes or goal.region.is_empty():
            yield "exfalso. lia."
        elif "split" not in proof:
            yield from self.steps(goal, trees, proof["steps"], lemmas)
        else:
            bound = goal.notation().integer(parse_expression(proof["split"]))
            name, value = bound.solve(goal.region.indices)
            zero, positive = goal.split(bound)
            letter, slope = variable(name), bound.slope(name)
            on_edge = [put(x, {name: tree(value)}) for x in trees]
            inside = [put(x, {name: tree(Linear.of(name) + slope)}) for x in trees]
            yield f"destruct (Z.eq_dec {letter} {integer(tree(value))}) as [-> |]."
            yield from _braced(list(self.cases(zero, on_edge, proof["zero"], lemmas)))
            yield f"shift {letter} {'one_more' if slope > 0 else 'one_less'}."
            yield from self.cases(positive, inside, proof["positive"], lemmas)

    def steps(
        self, goal: Goal, trees: list[Node], steps: Sequence[Proof], lemmas: Sequence[Proof]
    ) -> Iterator[str]:
        reader, (difference, *given) = goal.notation(), trees
        parts = [difference]
        for step in steps:
            yield self.use(goal, step, lemmas, parts)
        nodes = list(dict.fromkeys(x for part in parts for x in part.walk()))
        dividing = [x for part in parts for x in divisors.divisors(part, reader)]
        rewrites = []
        for x in nodes:
            if x.kind == "pow" and not is_small_power(x):
                rewrite, more = powers.in_factors(x, reader)
                rewrites.append(rewrite)
                dividing += more
        for x in dict.fromkeys(dividing):
            yield from divisors.nonzero(x, given, reader)
        yield from rewrites
        # The longest first, since a shorter index may be a part of it.
        places = dict.fromkeys(index for x in nodes if x.kind == "call" for index in x.args)
        for index in sorted(places, key=lambda x: -len(written(x))):
            if (old := integer(index)) != (new := integer(tree(reader.integer(index)))):
                yield f"replace {old}%Z with {new}%Z by lia."
        yield "split_powers. algebra."

    def use(self, goal: Goal, step: Proof, lemmas: Sequence[Proof], parts: list[Node]) -> str:
        """The tactic. What it brings into the equation is added to `parts`."""
        key, times = step["lemma"], parse_expression(step["times"])
        if key == HYPOTHESIS:
            raise Untranslatable("it is proved by induction; keep to linear relations")
        lemma = fact(key) if key in FACTS else parse_statement(lemmas[key - 1]["statement"])
        if key not in _SUMS:
            require_shifts(lemma)
        name = self.cite(lemma, [] if key in FACTS else lemmas[:key])
        at = {x: parse_expression(step["at"][x]) for x in variables(lemma)}
        known = " ".join([name, *(f"{integer(x)}%Z" for x in at.values())])
        parts += [times, put(lemma.left if key in _SUMS else lemma.difference, at)]
        if key in _SUMS and any(goal.notation().integer(x).slopes for x in at.values()):
            raise Untranslatable("its certificate works with sums; keep to shifts of R, M and c")
        return f"{'write_out' if key in _SUMS else 'use'} ({known}) with {argument(times)}."


def _braced(lines: list[str]) -> list[str]:
    return ["{", *(f"  {line}" for line in lines), "}"]
