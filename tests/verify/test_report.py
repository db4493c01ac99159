"""The report: that it tells every rule, says what the certificate says, and compiles."""

import re
import shutil
import subprocess

import pytest

import kmexact as km
from kmexact.language import latex
from kmexact.language.syntax import parse_expression, written
from kmexact.verify.checker import certificate
from kmexact.verify.checker.rules import DIVIDING, RULES
from kmexact.verify.report import document, formats, trees
from kmexact.verify.verdict import Verdict

VANDERMONDE = "sum(binomial(a,k)*binomial(b,n-k),k,0,n) == binomial(a+b,n) for a>=0, b>=0, n>=0"
OWN = (
    VANDERMONDE,
    "sum(k*factorial(k),k,0,n) == factorial(n+1)-1",
    "sum(1,k,0,floor(n/2)) == floor(n/2)+1",
)
SAMPLE = ("geometric-bound", "beta-integrals", "turn-counting", "residual-derivative", "power-law")


def markdown(*verdicts):
    return document.report(verdicts, formats.Markdown())


def by_squaring():
    text = "sqrt(alpha) <= 1"
    step = {"rule": "bound", "cites": [], "by": "1 - alpha", "strict": False}
    proof = [{"statement": text, "proof": {"squared": {"steps": [step]}}}]
    built = certificate.build("user", [text], "identities", proof)
    return Verdict(statement=text, grade="proved", scope="all alpha", certificate=built)


@pytest.fixture(scope="module")
def sample():
    return [*km.verify_paper(*SAMPLE), *map(km.check, OWN), by_squaring()]


def test_the_sample_uses_every_rule(sample):
    used = {x for verdict in sample if verdict.certificate for x in verdict.certificate["uses"]}
    assert {*RULES, *DIVIDING} - used == set()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")
def test_a_report_compiles_and_fits_the_page(sample, tmp_path):
    odd = Verdict(
        statement=f"{'7' * 300} == 1/({'+'.join(['m^2'] * 90)})",
        grade="unknown",
        scope=r"$\input{x}$ %#_^~ β → 語",
    )
    source = document.report([*sample, odd], formats.Latex())
    assert r"\input" not in source and not re.search(r"lemma\d|cited|k_\{1\}", source)
    (tmp_path / "report.tex").write_text(source, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "report.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-2000:]


def test_a_sum_is_told_by_its_recurrence_certificate_and_initial_values():
    text = markdown(km.check("sum(binomial(n,k)^2,k,0,n) == binomial(2*n,n)")).replace(r"\,", "")
    parts = [
        "**Idea.** The difference of the two sides obeys a recurrence",
        r"n{\Delta(n)}-2(2n-1){\Delta(n-1)} = 0",
        r"G(k) = \frac{k^{2}(2k-3n)}{n^{2}}{\binom{n}{k}}^{2}",
        "For $n= 0$ both sides are $1$.",
    ]
    places = [text.replace(" ", "").index(part.replace(" ", "")) for part in parts]
    assert places == sorted(places) and r"\alpha" not in text and "(D1)" not in text


def test_an_inequality_is_told_by_its_margin_and_every_label_is_stated(sample):
    text = markdown(sample[0])
    margin = r"\ell_\alpha{\bigl(\ell_\alpha^{m}-{R_{m}}\bigr)}+\alpha\beta\ell{M_{m}}"
    assert margin in re.sub(r"\\,| ", "", text)
    assert "This is nonnegative by the induction hypothesis and (" in text
    assert r"\beta = 1-\alpha" in text and r"\xi" not in text and "d_{" not in text
    prose = re.sub(r"\$\$.*?\$\$|\$.*?\$", "", text, flags=re.S)
    assert set(re.findall(r"\((D?\d+)\)", prose)) <= set(re.findall(r"\\tag\{(\w+)\}", text))


def test_a_refuted_claim_shows_its_two_sides():
    assert "The left side is 7/12, and the right 1/3." in markdown(km.check("R(m) == M(m)"))


def test_a_squared_proof_shows_what_it_proves():
    assert "enough to show\n\n$$\n" + r"\alpha \le 1^{2}" in markdown(by_squaring())


def test_the_shell_writes_markdown(shell, tmp_path):
    path = tmp_path / "proof.md"
    assert shell("verify", "moment-integral", "--report", path).status == 0
    text = path.read_text("utf-8")
    assert "induction hypothesis" in text and "finite support" in text and text.count("$") % 2 == 0


def test_one_case_of_a_certificate_of_positivity_is_worked():
    text = markdown(km.check("R(m) <= ell_alpha^m for 0 <= m <= 4"))
    assert "Bernstein" in text and "each of the 5 choices" in text and "pmatrix" in text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("beta^(n-(m+1))*((beta + alpha)^m - beta^m)", "beta^(n-m-1)*(1-beta^m)"),
        ("-alpha*(sigma-1)*sigma^2", "alpha*(1-sigma)*ell"),
        ("(-a/b)*c^1*1", "-(a/b*c)"),
        ("1/a + 0", "1/a"),
        ("a - (b - c)", "a + c - b"),
    ],
)
def test_tidying_keeps_the_value(text, expected):
    assert written(trees.tidy(parse_expression(text))) == written(parse_expression(expected))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - (b - c)", "a-(b-c)"),
        ("a - -b", "a-(-b)"),
        ("-(a+b)/c*d", r"-\frac{a+b}{c}\,d"),
        ("(-1)^k", "(-1)^{k}"),
        ("(a^b)^c", "(a^{b})^{c}"),
        ("2*3", r"2\cdot 3"),
        ("a/(b/c)", r"\frac{a}{\frac{b}{c}}"),
        ("sum(k+1, k, 0, m)", r"\sum_{k=0}^{m} (k+1)"),
        ("diff(diff(R(m), alpha), alpha)^2", r"(\partial_\alpha^{2} {R_{m}})^{2}"),
        ("1e-3", r"(1\cdot 10^{-3})"),
    ],
)
def test_latex_keeps_the_brackets_that_matter(text, expected):
    assert latex.expression(text) == expected
