"""What needs Coq. `pytest -m coq` runs these, on one shared build."""

import re
from dataclasses import replace
from fractions import Fraction

import pytest

import kmexact as km
from kmexact.language.syntax import parse_expression, written
from kmexact.verify.coq import folder, own, paper

pytestmark = pytest.mark.coq

AXIOMS_OF_THE_REALS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}
STEP = "ell_alpha*R(m) - alpha*beta*ell*M(m)"
RELATIONS = [
    "R(m+1) == (1-alpha+alpha*ell)*R(m) - alpha*(1-alpha)*ell*M(m)",
    "M(m+1) == ((2*m+3)*p*M(m) - m*q*M(m-1))/(m+3)",
    "(m+3)*(ell_alpha*R(m+1) - R(m+2))"
    " == (2*m+3)*p*(ell_alpha*R(m) - R(m+1)) - m*q*(ell_alpha*R(m-1) - R(m))",
    "R(m) + 0.5*R(m) == 3/2*R(m)",
    # Certificates that divide by 1 - alpha.
    "c(m,m+2) == alpha*(1 + beta + alpha*ell)*R(m) - alpha^2*ell*M(m)",
    "c(m,m+2) == alpha*(1 + beta + alpha*ell)*R(m) - alpha^2*ell*M(m) for alpha < 1",
    "c(m,m+2) == alpha*(1 + beta + alpha*ell)*R(m) - alpha^2*ell*M(m) for 1/2 <= alpha, m >= 3",
    # Divisors of the claim's own.
    "M(m) == (ell_alpha*R(m) - R(m+1))/(alpha*beta*ell)",
    f"(m-5)*R(m+1)/(m-5) == {STEP}",
    f"R(m+1)/(m^2+1) == ({STEP})/(m^2+1)",
    f"R(m+1)/(m+3/2) == 2*({STEP})/(2*m+3)",
    f"R(m+1)/(1-alpha^2) == ({STEP})/(1-alpha)/(1+alpha)",
    f"R(m+1)/(q*(m*alpha+1)) == ({STEP})*q^(-1)/(m*alpha+1)",
    f"R(m+1)/(2*alpha-1) == ({STEP})/(2*alpha-1) for ell == 3^-1",
    # Fixed parameters, the degenerate ones too.
    "(m+2)*R(m+1) == (m+3/2)*R(m) for alpha == 1/2, ell == 1",
    "(m+3)*M(m+1) == (2*m+3)*2/9*M(m) for alpha == 2/3, ell == 0.25",
    "R(m+1) == ell*M(m) for alpha == 1",
    "c(m+1,m+5) == ell*R(m) + 0^(m+1) for alpha == 1",
    "2*R(m-1) == (m+2)*M(m) - (m*q - 2*alpha*beta)*M(m-1) for ell == 1",
    # Geometric factors.
    "2^(2*m+1)*R(m+1)*(m+2) == 4^m*(2*m+3)*R(m) for alpha == 1/2, ell == 1",
    "R(m+1)/ell_alpha^(m+1) == R(m)/ell_alpha^m - alpha*beta*ell*M(m)*ell_alpha^(-m-1)",
    f"(-6*alpha)^(m+1)*R(m+1) == -6*alpha*(-2)^m*(3*alpha)^m*({STEP})",
    f"beta^m*R(m+1) == beta*beta^(m-1)*({STEP}) for m >= 1",
    f"q^(m+1)*R(m+1) == q*(beta^2 - alpha^2*ell)^(2*m)*({STEP})",
    "beta^m*(c(m,m+2) - alpha*(1 + beta + alpha*ell)*R(m)) == -beta^m*alpha^2*ell*M(m)",
    "c(0,n+1) == beta*c(0,n) + alpha",
    "R(m) == (1/2)^m for alpha == 1, ell == 1/2",
    # Constant indices, other letters, two indices.
    "R(2) == ell_alpha^2 - alpha*beta*ell*(ell_alpha + p)",
    "M(2) == beta^4 + 3*alpha^2*ell*beta^2 + alpha^4*ell^2",
    "c(1,3) == alpha*(1 + beta + alpha*ell)*R(1) - alpha^2*ell*p",
    f"x*Z*R(m+1) == Z*x*({STEP})",
    "R(2*k+1) == ell_alpha*R(2*k) - alpha*beta*ell*M(k+k)",
    "c(m,m+1) + c(n+1,n+2) == alpha*(R(m) + R(n+1))",
    "R(m) == hyp2f1(1/2, -m, 2, 4*alpha*beta) for m >= 0, ell == 1",
]
POINTS = [
    "R(2) == 5/8 for alpha == 1/2, ell == 1",
    "R(2) <= 0.625 for alpha == 1/2, ell == 1",
    "R(0) != 2^(-1) for alpha == 1, ell == 1",
    "1e-3 > R(10^2) for alpha == 0.9, ell == 1-10^-1",
    "M(30) > -1/3 for alpha == 2/3, ell == 3/7",
    "c(10,20) < 0.9 for alpha == 1/2, ell == 0.9",
    "c(7,7) >= 0 for alpha == 1/3, ell == 1/2",
]


def theorem(text):
    return own.theorem(km.check(text))


def assumptions(output):
    """The axioms that are printed for each theorem."""
    blocks = output.split("Axioms:\n")[1:]
    return [set(re.findall(r"^(?!make|COQ)([\w.]+)(?= :|$)", x, re.MULTILINE)) for x in blocks]


def test_the_theorems_rest_on_the_axioms_of_the_reals_alone(built):
    printed = assumptions(built[1])
    assert len(printed) == 1 + len(paper.PROOFS)
    assert set().union(*printed) == AXIOMS_OF_THE_REALS


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("iterates_bound", "kappa * R m", "- kappa * R m"),
        ("short_recursion", "ell * alpha ^ 2 - beta", "ell * alpha ^ 2 + beta"),
        ("lattice_formula", "n + m - 1", "n + m + 1"),
        ("residual_recurrence", "R m - alpha", "R m + alpha"),
        ("residual_integral", "(1 - ell)", "(1 + ell)"),
        ("baillon_bruck", "(1 / 2)", "(- 1 / 2)"),
        ("square_root_bound", "<= 1", ">= 1"),
    ],
)
def test_a_changed_sign_is_rejected(judge, name, old, new):
    (right,) = (x for x in paper.theorems(paper.PROOFS) if x.name == name)
    wrong = replace(right, parts=[part.replace(old, new) for part in right.parts])
    assert wrong != right
    assert re.search("Unable to unify|Tactic failure|Cannot find witness", judge([wrong]))


def test_a_changed_sign_in_the_file_fails_the_build(make, tmp_path):
    folder.write(paper.theorems([]), tmp_path)
    statements = tmp_path / "Statements.v"
    statements.write_text(statements.read_text().replace("<= kappa * R m", ">= kappa * R m"))
    result = make(tmp_path)
    assert result.returncode != 0
    assert re.search(r'Theorems.v", line .*\nError', result.stderr)


def test_a_users_folder_builds_by_itself(shell, make, tmp_path):
    assert shell("check", "R(1000) <= 0.036", "--alpha=1/2", "--ell=1", "--coq", tmp_path)[0] == 0
    result = make(tmp_path)
    assert result.returncode == 0, result.stderr
    (printed,) = assumptions(result.stdout)
    assert printed <= AXIOMS_OF_THE_REALS
    stated = (tmp_path / "Statements.v").read_text()
    assert "norm (minus (x 1000%Z) (T (x 1000%Z))) <= kappa * (9 / 250)" in stated


def test_relations(judge):
    assert judge(map(theorem, RELATIONS)) is None


def test_points(judge):
    assert judge(map(theorem, POINTS)) is None


def test_random_combinations_of_shifted_relations(judge, rng):
    zeros = [
        f"R(m+1) - ({STEP})",
        "(m+3)*M(m+1) - (2*m+3)*p*M(m) + m*q*M(m-1)",
        "c(m,m+1) - alpha*R(m)",
        "c(m,m+2) - alpha*(1 + beta + alpha*ell)*R(m) + alpha^2*ell*M(m)",
        "c(m+1,m+3) - beta*(c(m+1,m+2) + c(m,m+3)) - (ell*alpha^2 - beta^2)*c(m,m+2)",
    ]
    times = ["1", "m", "alpha", "3^m", "ell^(m-1)", "1/(m+2)", "1/(m-3)", "(1+ell)/p", "beta^m"]
    fixed = ["", "", " for ell == 1", " for alpha == 1/2, ell == 1", " for alpha == 3/4"]

    def part():
        shifted = re.sub(r"\bm\b", f"(m+{rng.randrange(3)})", rng.choice(zeros))
        return written(parse_expression(f"{rng.choice(times)}*({shifted})"))

    assert judge(theorem(f"{part()} == {part()}{rng.choice(fixed)}") for _ in range(12)) is None


def test_a_false_relation_is_rejected(judge):
    right = theorem(RELATIONS[0])
    assert judge([replace(right, parts=[right.parts[0].replace("R m - alpha", "R m + alpha")])])


def test_the_kernel_does_the_computation(judge):
    right = theorem("R(20) >= 0.1 for alpha == 1/2, ell == 1")
    wrong = replace(
        right,
        parts=[right.parts[0].replace(">=", "<=")],
        lemmas=[right.lemmas[0].replace("Gt", "Lt")],
    )
    assert "Some Lt" in judge([wrong])


def test_the_definitions_give_our_values(coqc):
    """By unfolding the definitions alone, with no theorem between."""
    goals = []
    for alpha, ell in [(Fraction(2, 3), Fraction(3, 5)), (1, Fraction(1, 2))]:
        values = {
            f"c {m} {n}": km.c.exact(m, n, alpha, ell) for n in range(5) for m in range(n + 1)
        }
        for m in range(4):
            values |= {f"R {m}": km.R.exact(m, alpha, ell), f"M {m}": km.M.exact(m, alpha, ell)}
        goals += [
            f"Goal forall P : Parameters, alpha = {alpha} -> ell = {ell} -> {name} = {value}.\n"
            "intros P A E. cbv -[Rplus Rmult Ropp Rinv IZR alpha ell].\n"
            "rewrite ?A, ?E. field. Qed.\n"
            for name, value in values.items()
        ]
    assert coqc("".join(goals)) is None


def test_the_hypotheses_can_be_met(coqc):
    """T u = ell (1 - u) on [0, 1], from 0, for every alpha and ell. And there are such numbers."""
    text = """
    Goal Parameters. refine {| alpha := 1 / 2; ell := 1 |}; lra. Qed.
    Goal forall P : Parameters, exists x : Z -> real,
      iteration (X := R_NormedModule) (fun u => 0 <= u <= 1) (fun u => ell * (1 - u)) 1 x.
    Proof.
      intros. generalize ell_range. intros.
      exists (fun m => Nat.iter (Z.to_nat m)
        (fun u => (1 - alpha) * u + alpha * (ell * (1 - u))) 0).
      split; change (@norm _ R_NormedModule) with Rabs; unfold minus, plus, opp, scal; simpl;
        unfold mult; simpl; intros; try nra.
      - apply Rabs_le. lra.
      - rewrite <- (Rabs_pos_eq ell), <- Rabs_mult, <- Rabs_Ropp, (Rabs_pos_eq ell) by lra.
        right. f_equal. ring.
      - now replace (Z.to_nat (m + 1)) with (S (Z.to_nat m)) by lia.
    Qed.
    """
    assert coqc(text) is None
