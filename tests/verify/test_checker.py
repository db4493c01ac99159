"""The checker can fail: on changed certificates, on unsound proofs, and on broken files."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import kmexact as km
from kmexact.verify.checker import certificate
from kmexact.verify.rechecking import recheck_data

SAMPLES = Path(__file__).parents[1] / "data" / "certificates"


def own(*lemmas):
    """A certificate of the last of these (statement, proof) pairs; a list is a proof's steps."""
    records = [
        {"statement": text, "proof": {"steps": proof} if isinstance(proof, list) else proof}
        for text, proof in lemmas
    ]
    return certificate.build("user", [lemmas[-1][0]], "identities", records)


def use(lemma, times="1", **at):
    return {"rule": "use", "lemma": lemma, "at": at, "times": times}


def induction(zero, *steps):
    return {"split": "m", "zero": {"steps": zero}, "positive": {"steps": list(steps)}}


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_certificates_of_version_1_stay_valid(path):
    assert km.recheck(path).accepted


@pytest.mark.parametrize("id", ["short-recursion", "gauss-sum", "appell-contiguous"])
def test_every_mutant_is_rejected(id, verdict_of, mutants):
    found = list(mutants(verdict_of(id).certificate))
    assert len(found) > 50
    assert [what for what, mutant in found if km.recheck(mutant).accepted] == []


@pytest.mark.slow
def test_a_sample_of_the_mutants_of_every_certificate_is_rejected(verdicts, mutants, rng):
    """A few changes of a step leave a proof, such as a sum's bound moved past its last term."""
    known, accepted, tried = {}, [], 0
    for verdict in filter(lambda verdict: verdict.certificate, verdicts.values()):
        for what, mutant in rng.sample(list(mutants(verdict.certificate)), 8):
            accepted += [what] * recheck_data(mutant, None, known).accepted
            tried += 1
    assert [what for what in accepted if "/steps/" not in what] == []
    assert len(accepted) < tried / 50


def test_another_claims_certificate_is_rejected(verdict_of, tmp_path):
    mine, other = verdict_of("gauss-sum").certificate, verdict_of("binomial-tail").certificate
    assert "not those of gauss-sum" in km.recheck({**other, "id": "gauss-sum"}).reason
    assert "no proof here" in km.recheck({**mine, "proof": other["proof"]}).reason
    (path := tmp_path / "gauss-sum.json").write_text(json.dumps(other))
    assert "named for gauss-sum" in km.recheck(path).reason


def test_a_lemma_that_another_file_proves_lends_nothing_to_a_wrong_proof(
    shell, tmp_path, verdict_of, mutants, rng
):
    sound = verdict_of("gauss-sum").certificate
    doubled = "2*c(m,m+1) == 2*alpha*R(m) for m >= 0", [use(1, "2", m="m")]
    citing = own(
        ("c(m,m+1) == alpha*R(m) for m >= 0", [use("definition of R", "-alpha", m="m")]), doubled
    )
    swapped = own(("m == m for m >= 0", []), doubled)
    files = [sound, citing, swapped, *(x for _, x in rng.sample(list(mutants(sound)), 30)), sound]
    for number, data in enumerate(files):
        (tmp_path / f"{number:02}.json").write_text(json.dumps(data))
    together = [x["accepted"] for x in json.loads(shell("recheck", tmp_path, "--json").out)]
    assert together == [True, True] + [False] * 31 + [True]


def unsound(reason, *lemmas):
    return pytest.param(reason, own(*lemmas), id=reason)


HYPOTHESIS = "induction hypothesis"
PICARD_STEPS = [use("definition of c", m="1", n="2"), use("definition of c", "ell", m="0", n="1")]
UNSOUND = [
    unsound("not smaller", ("R(m) == 0 for m >= 0", [use(HYPOTHESIS, m="m")])),
    unsound("not smaller", ("m == m + 1 for m <= 0", [use(HYPOTHESIS, m="m-1")])),
    unsound("outside its assumptions", ("m == m + 1 for m >= 0", [use(HYPOTHESIS, m="m-1")])),
    unsound("outside its assumptions", ("ell == 1 for ell == 1", []), ("ell == 1", [use(1)])),
    unsound(
        "outside its assumptions",
        ("m/m == 1 for m >= 0, m != 0", []),
        ("R(m) == 0 for m >= 0", [use(1, m="m")]),
    ),
    unsound("does not come before it", ("1 == 2", [use(1)])),
    # As when a recurrence's leading coefficient vanishes at the millionth step.
    unsound("may vanish", ("0 == 0", []), ("R(m) == 0 for m >= 0", [use(1, times="1/(m - 10^6)")])),
    unsound("may vanish", ("(m-n)/(m-n) == 1 for m >= 0, n >= 0", [])),
    unsound(
        "do not bring", ("2^m == 2*2^m for m >= 0", induction([], use(HYPOTHESIS, "2", m="m")))
    ),
    unsound(
        "do not cover",
        ("m == m for m >= 0", {"split": "m-1", "zero": {"steps": []}, "positive": {"steps": []}}),
    ),
    # The summand telescopes, but the sum stops short of its support.
    unsound(
        "has a boundary",
        (
            "sum((-1)^k*binomial(m,k), k, 1, m) == 0 for m >= 1",
            [{"rule": "telescope", "antidifferences": ["-1/m"]}],
        ),
    ),
    unsound(
        "may vanish",
        (
            "sum((-1)^k*binomial(m,k), k, 0, m) == 0 for m >= 0",
            [{"rule": "telescope", "antidifferences": ["-1/m"]}],
        ),
    ),
    unsound(
        "integrand may have a pole",
        (
            "integral(sigma/sin(theta)^2, theta, 0, pi) == 0",
            [{"rule": "integrate", "antiderivative": "-pi*sigma*cos(theta)/sin(theta)^2"}],
        ),
    ),
    unsound(
        "two integrals",
        (
            "integral(cos(theta), theta, 0, pi)*integral(cos(theta), theta, 0, pi)"
            " == pi*integral(cos(theta)^2, theta, 0, pi)",
            [],
        ),
    ),
    unsound(
        "not coordinates",
        ("2^m == 3^m for m >= 0", [{"rule": "series", "cones": [["2*m"], ["2*m"]]}]),
    ),
    unsound(
        "not the range",
        ("2^m == 3^m for m >= 0", [{"rule": "series", "cones": [["m-1"], ["m-1"]]}]),
    ),
    unsound(
        "functions differ", ("2^m == 3^m for m >= 0", [{"rule": "series", "cones": [["m"], ["m"]]}])
    ),
    unsound("outside its range", ("0*R(m-1) == 0 for m >= 0", [])),
    unsound("neither terminates", ("hyp2f1(1,1,2,3) == hyp2f1(1,1,2,3)", [])),
    unsound("no indices", ("R(m) == 0 for 0 <= m <= 0, m != 0", [])),
    unsound(
        "outside its assumptions",
        ("S(0) == S(0) for 1/2 < alpha", []),
        ("S(0) == 0 for 1/2 <= alpha", [use(1)]),
    ),
    unsound("outside its assumptions", ("d(1,2) == 0", [use("recursion of d", m="1", n="2")])),
    unsound(
        "alpha is fixed",
        ("R(1) == ell for alpha == 1", [use("definition of R", m="1"), *PICARD_STEPS]),
        ("diff(R(1), alpha) == 0 for alpha == 1", [{**use(1), "rule": "differentiate"}]),
    ),
    unsound("not of a sequence", ("diff(x*alpha, alpha) == x", [])),
    unsound("d or S is differentiated", ("diff(S(1), alpha) == diff(S(1), alpha)", [])),
    unsound("needs a strict bound", ("1 < 1", [])),
    unsound("neither an equality", ("1 != 1", [])),
    unsound("neither claimed nor used", ("1 == 1", []), ("2 == 2", [])),
]


@pytest.mark.parametrize(("reason", "data"), UNSOUND)
def test_an_unsound_proof_is_rejected_for_the_right_reason(reason, data):
    answer = km.recheck(data)
    assert not answer and reason in answer.reason


def test_the_same_steps_are_accepted_where_they_are_sound():
    alternating = "sum((-1)^k*binomial(m,k), k, 0, m) == 0 for m >= 1"
    assert km.recheck(own((alternating, [{"rule": "telescope", "antidifferences": ["-1/m"]}])))
    doubling = "sum(2^k, k, 0, m) == 2^(m+1) - 1 for m >= 0"
    peel = {"rule": "peel", "guard": "m+1-k1"}
    assert km.recheck(own((doubling, induction([], use(HYPOTHESIS, m="m"), peel))))


VALID = json.dumps(own(("1 == 1", [])))
BROKEN = {
    "not JSON": [b"", b"{", VALID.encode()[:-1]],
    "must be": [b"[]", b"null", VALID.replace('"version": 2', '"version": true').encode()],
    "not a certificate": [b"{}"],
    "not UTF-8": [b"\x89PNG\xff"],
    "newer": [VALID.replace('"version": 2', '"version": 3').encode()],
    "twice": [VALID.replace('"id"', '"version": 1, "id"').encode()],
    "too long, or": [b"[" * 10**5, b"9" * 10**4],
    "MiB": [b" " * (certificate.MAX_BYTES + 1)],
    "smaller": [
        VALID.replace("1 == 1", f"{huge} == 1").encode()
        for huge in ("9^9^9^9", "(alpha+ell+x+y+z+1)^500", "x^(10^9)")
    ],
    "nested": [VALID.replace("1 == 1", "(" * 500 + "1" + ")" * 500 + " == 1").encode()],
}


@pytest.mark.parametrize("reason", BROKEN)
def test_a_broken_file_is_rejected_cleanly(reason, tmp_path):
    for content in BROKEN[reason]:
        (path := tmp_path / "proof.json").write_bytes(content)
        answer = km.recheck(path)
        assert not answer.accepted and reason in answer.reason and "\n" not in answer.reason


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_read(encoding, tmp_path):
    (path := tmp_path / "proof.json").write_bytes(f"{VALID}\r\n".encode(encoding))
    assert km.recheck(path).statements == ("1 == 1",)


def test_recheck_loads_no_prover_and_no_engine():
    program = (
        "import sys; from kmexact.cli.main import main\n"
        f"assert main(['recheck', {str(SAMPLES)!r}]) == 0\n"
        "parts = {part for name in sys.modules for part in name.split('.')[:3]\n"
        "         if name.startswith(('kmexact', 'sympy'))}\n"
        "assert not parts & {'provers', 'engine', 'quantities', 'witnesses', 'sympy'}, parts"
    )
    subprocess.run([sys.executable, "-c", program], check=True, capture_output=True)
