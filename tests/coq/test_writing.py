"""What is written and what is refused. None of this needs Coq."""

import json
import re
from importlib.resources import files

import pytest

import kmexact as km
from kmexact.language.syntax import parse_expression, parse_statement
from kmexact.verify.catalogue import claims
from kmexact.verify.coq import folder, own, paper
from kmexact.verify.coq.printing import Untranslatable, proposition, term, wrapped

STEP = "ell_alpha*R(m) - alpha*beta*ell*M(m)"
AT_HALF = " for alpha == 1/2, ell == 1"


def code(text):
    return re.sub(r"\(\*.*?\*\)", "", text, flags=re.DOTALL)


def stated(text):
    return own.theorem(km.check(text)).parts


def test_nothing_is_admitted_or_assumed():
    whole = folder.contents(paper.theorems(claims()))
    theories = (files("kmexact.verify.coq") / "theories").iterdir()
    for text in [*whole.values(), *(x.read_text("utf-8") for x in theories)]:
        assert not re.search(r"\b(Admit\w*|admit|Axioms?|Parameter|Conjecture|Unset)\b", code(text))
    assert "Proof" not in whole["Statements.v"]
    assert whole["Statements.v"].count("\n") < 140
    assert whole["Theorems.v"].count("Print Assumptions") == 1 + len(paper.PROOFS)


def test_each_statement_of_a_marked_claim_is_in_its_theorem():
    for id, theorem in zip(paper.PROOFS, paper.theorems(paper.PROOFS)[1:], strict=True):
        for text, part in zip(claims()[id].statements, theorem.parts, strict=True):
            assert part.endswith(proposition(parse_statement(text)))


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("a - (b - x)/(y*z)/2", "a - (b - x) / (y * z) / 2"),
        ("-x^2 + (-x)^2 + (x^2)^3", "- x ^ 2 + (- x) ^ 2 + (x ^ 2) ^ 3"),
        ("x/0.5^2*1e2", "x / (1 / 2) ^ 2 * 100"),
        ("beta^(m-n)*2^-1", "beta ** (m - n) * 2 ** (- 1)"),
        ("Z*c*c(0,n)", "Z' * c' * c 0 n"),
    ],
)
def test_terms(text, printed):
    assert term(parse_expression(text)) == printed


@pytest.mark.parametrize("text", ["R(m/2*2)", "2^(m*0.5)", "2^(1/2)", "R(2^m)", "d(0,1)", "eta"])
def test_what_coq_would_read_otherwise_is_not_printed(text):
    with pytest.raises(Untranslatable):
        term(parse_expression(text))


def test_wrapping_changes_only_spaces():
    text = " + ".join(["f (a - 1) * 2"] * 40) + " * " + "9" * 300 + " = 0"
    assert wrapped(text).split() == text.split()
    assert len(wrapped(text).splitlines()) > 5


def test_a_divisor_that_may_vanish_is_a_hypothesis():
    (part,) = stated("M(m)/(m+1) == (ell_alpha*R(m) - R(m+1))/(alpha*beta*ell*(m+1))")
    assert part.startswith("forall m : Z, (m >= 0)%Z -> beta <> 0 -> M m / (m + 1) =")
    (part,) = stated("c(m,m+2) == alpha*(1 + beta + alpha*ell)*R(m) - alpha^2*ell*M(m)")
    assert "<>" not in part  # though its certificate divides by beta


def test_only_an_upper_bound_on_r_or_c_speaks_of_iterations():
    assert stated("1/2 >= c(1,2)" + AT_HALF)[1].endswith(
        "iteration C T kappa x -> norm (minus (x 1%Z) (x 2%Z)) <= kappa * (1 / 2)"
    )
    assert len(stated("R(2) >= 1/2" + AT_HALF)) == len(stated("M(2) <= 1" + AT_HALF)) == 1


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ("sum(k, k, 0, m) == m*(m+1)/2", "it needs 'sum'"),
        ("R(m) <= 1 for m <= 2", "one value of R, M or c"),
        ("R(10^6) <= 0.1" + AT_HALF, "a smaller index"),
        ("R(2*m/2) == R(m)", "write it with + - * alone"),
        (f"R(m+1)/(1+1/alpha) == ({STEP})/(1+1/alpha)", "multiply that out"),
    ],
)
def test_refusals_give_the_reason_and_write_nothing(shell, tmp_path, claim, reason):
    status, out, err = shell("check", claim, "--coq", tmp_path / "out")
    assert (status, err.count("\n")) == (2, 1)
    assert reason in err
    assert re.match("proved|exact|enclosed", out)
    assert not (tmp_path / "out").exists()


def test_a_refuted_claim_keeps_its_status(shell, tmp_path):
    status, _, err = shell("check", "R(m) == M(m)", "--coq", tmp_path / "out")
    assert (status, "refuted" in err, (tmp_path / "out").exists()) == (1, True, False)


def test_verify_marks_and_writes_the_claims_that_have_a_proof(shell, tmp_path):
    ids = ("markov-chain", "half-angle", "banach-picard")
    status, out, err = shell("verify", *ids, "--json", "--coq", tmp_path)
    assert (status, [x["coq"] for x in json.loads(out)]) == (0, [False, False, True])
    assert "markov-chain, half-angle" in err
    listed = (tmp_path / "_CoqProject").read_text().split("\n")[2:-1]
    assert sorted(listed) == sorted(x.name for x in tmp_path.glob("*.v"))
    assert "Residual.v" in listed
    assert "Integral.v" not in listed
    assert re.findall(r"Theorem (\w+)_holds", (tmp_path / "Theorems.v").read_text()) == [
        "iterates_bound",
        "banach_picard",
    ]
    assert re.search(r"banach-picard +proved +yes", shell("verify", "banach-picard").out)
    assert shell("verify", "half-angle", "--coq", tmp_path / "none").status == 2
    assert shell("verify", "--list", "--coq", tmp_path / "none").status == 2
    assert not (tmp_path / "none").exists()


def test_only_our_own_folder_is_written_over(tmp_path):
    theorems = paper.theorems([])
    folder.write(theorems, tmp_path / "ours")
    folder.write(paper.theorems(["lattice-formula"]), tmp_path / "ours")
    assert "lattice_formula" in (tmp_path / "ours" / "Statements.v").read_text()
    (tmp_path / "Sums.v").write_text("mine")
    for place in (tmp_path, tmp_path / "Sums.v", "-"):
        with pytest.raises(km.InputError, match="folder"):
            folder.write(theorems, place)
    assert sorted(x.name for x in tmp_path.iterdir()) == ["Sums.v", "ours"]
    assert (tmp_path / "Sums.v").read_text() == "mine"
