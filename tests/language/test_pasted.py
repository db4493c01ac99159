"""Claims in other notations."""

# ruff: noqa: E501

import random
from contextlib import suppress

import pytest

import kmexact as km
from kmexact.language.pasted import read
from kmexact.language.syntax import parse_statement

READINGS = r"""
Sum[Binomial[n,k]^2, {k,0,n}] == Binomial[2n,n] | sum(choose(n,k)^2,k,0,n) == choose(2*n,n)
Sum[k, {k,n}] == n(n+1)/2 | sum(k,k,1,n) == n*(n+1)/2
Sum[j, {k,0,n}, {j,0,k}] == 0 | sum(sum(j,j,0,k),k,0,n) == 0
Sum[k, {k,0,n/2}] == Floor[n/2] | sum(k,k,0,floor(n/2)) == floor(n/2)
Product[x+k, {k,0,n-1}] == Pochhammer[x,n] | product(x+k,k,0,n-1) == rf(x,n)
R[m] == Hypergeometric2F1[1/2,-m,2,4 \[Alpha] (1-α)] | R(m) == hyp2f1(1/2,-m,2,4*alpha*(1-alpha))
1/2n x^2n a(n) == Sqrt[Pi] CatalanNumber[n] | 1/2*n*x^2*n*a*n == sqrt(pi)*catalan(n)
sum(k=0,n\2,binomial(n-k,k)) == prod(k=1,n,k); | sum(choose(n-k,k),k,0,floor(n/2)) == product(k,k,1,n)
3*n\2*2 = 1 | floor(3*n/2)*2 == 1
sum(binomial(n,k), k=0..n) = add(k, k=1..5) + mul(k, k=1..n) | sum(choose(n,k),k,0,n) == sum(k,k,1,5) + product(k,k,1,n)
hypergeom([a,b],[c],z) <> GAMMA(z) | hyp2f1(a,b,c,z) != gamma(z)
Sum_{k=0..n} (-1)^k*binomial(n,k) = 0 for n > 0. | sum((-1)^k*binomial(n,k),k,0,n) == 0 for n > 0
Sum_{k=0..n} k - Sum_{j=1..n} j = 0, n >= 1. | sum(k,k,0,n) - sum(j,j,1,n) == 0 for n >= 1
(Sum_{k=0..n} k) + 1 = Sum_{k=0..n} (k + 1) - n | sum(k,k,0,n) + 1 == sum(k+1,k,0,n) - n
Sum_{i=0..n, j=0..i} j = Product_{k=1..n} (k+1)/k | sum(sum(j,j,0,i),i,0,n) == product((k+1)/k,k,1,n)
Eq(Sum(binom(j,k), (k,0,j), (j,0,n)), binomial(n,2)) | sum(sum(binomial(j,k),k,0,j),j,0,n) == choose(n,2)
hyper((1/2, -m), (2,), z) <= Abs(RisingFactorial(x, Min(a,b,n))) | hyp2f1(1/2,-m,2,z) <= abs(rf(x,min(min(a,b),n)))
Piecewise((1, j < m), (2, True)) == Rational(1,2) | when(j < m, 1) + when(j >= m, 2) == 1/2
Piecewise((x, (i >= 1) & (i <= m)), (0, True)) == 0 | when(i <= m, when(i >= 1, x)) == 0
Integral(exp(I*t), (t, 0, pi)) == 0 | integral(exp(sqrt(-1)*t),t,0,pi) == 0
(m+1)! = (m+1)m! for all m >= 0 and m < 9 | factorial(m+1) == (m+1)*factorial(m) for m >= 0, m < 9
n!==n(n-1)! | factorial(n) == n*factorial(n-1)
n²(n+1)²/4 = -n!^2 + 2αβ(1-ℓ) | n^2*(n+1)^2/4 == -factorial(n)^2 + 2*alpha*beta*(1-ell)
(a+b)(a-b) = (-1)^k C(N,k) for N = 3, m!=5 | (a+b)*(a-b) == (-1)^k*binomial(N,k) for N == 3, m != 5
when(0 <= i < m, 2i) = sum(k, k, 0, I) for real z | when(0 <= i < m, 2*i) == sum(k,k,0,I) for real z
"""


@pytest.mark.parametrize("line", READINGS.strip().splitlines())
def test_readings(line):
    text, meant = line.split(" | ")
    statement = read(text)
    assert statement == parse_statement(meant)
    assert statement.text != text


@pytest.mark.parametrize("text", ["R(m)!=0", "n!=gamma(n+1)", "Sum(C(n,k),(k,0,n))==I^E", "2e1==x"])
def test_native_text_is_left_alone(text):
    statement = read(text)
    assert (statement, statement.text) == (parse_statement(text), text)


@pytest.mark.parametrize(
    "text",
    [
        *("1/2n = 1", "1/2 (n+1) = 1", "x^2n = 1", "-x^2n = 1", "x^-2n = 1", "x^n(n+1) = 1"),
        *("2n! = 1", "n!! = 1", "2^n! = 1", "2**n! = 1", "2 ^ n! = 1", "n!=n*(n-1)!"),
        *("a(n) = 2^n", "Sum_{k=0..n} k + 1 = 2", "Sum_{k=0..n} (k+1)*(k) + 1 = 2"),
        *("Product_{k=1..n} (k+1)/n! = 1", "I^2 = -1", "Log[E] == 1", "Sqrt[R(m)] == 1"),
    ],
)
def test_two_readings_are_refused(text):
    with pytest.raises(km.InputError, match=r"two readings; write .* or "):
        read(text)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("R_m = 1", r"write R\(m\)"),
        ("Sum[x^k, {k,0,Infinity}] == 1", "only finite sums"),
        ("Sum_{k>=0} x^k = 1", "finite range"),
        ("Sum[k, {k,0,n,2}] == 1", "no step"),
        ("hyper((a,b,c),(1,1),z) = 1", "only 2F1"),
        ("Fibonacci[n] == 1", "Fibonacci is not a function"),
        ("sigma(n) = 1", "sigma is not a function"),
        ("(a, b) = 1", "not a list"),
        ("a = b = c", "one =="),
        ("(n+1)2 = 1", "operator"),
        ("2n = 1 + zeta", "column 10"),
    ],
)
def test_errors_say_what_to_write(text, said):
    with pytest.raises(km.InputError, match=said):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "2n = " + "(" * 9999,
        "2n = " + "Sum_{k=0..n} " * 9999 + "k",
        "Sum[k" + ",{k,n}" * 9999 + "] == 1",
        "n" + "\\2" * 9999 + " = 1",
    ],
    ids=range(4),
)
def test_depth_is_limited(text):
    with pytest.raises(km.LimitError):
        read(text)


def test_mangled_text_is_read_or_refused_cleanly():
    rng, texts = random.Random(1), [x.split(" | ")[0] for x in READINGS.strip().splitlines()]
    accepted = 0
    for _ in range(3000):
        a, b = rng.sample(texts, 2)
        i, j = rng.randrange(len(a)), rng.randrange(len(b))
        with suppress(km.InputError):
            statement = read(a[:i] + b[j : j + rng.randrange(5)] + a[i + rng.randrange(5) :])
            assert read(statement.text) == statement
            accepted += 1
    assert accepted > 100
