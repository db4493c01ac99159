"""The representations of R(m), the bound on the fixed point residual."""

from kmexact.formulas.declaration import Declaration, defined
from kmexact.formulas.paper import distance
from kmexact.formulas.paper.costs import grid

_GEOMETRIC = "(1-ell)*ell_alpha^m"
MOMENT_INTEGRAL = "M(m) == 2/pi*integral(K(theta)^m*sin(theta)^2, theta, 0, pi) for m >= 0"

LATTICE = Declaration(
    "R-lattice", "Theorem 1", "c(m, m+1)/alpha, by the lattice-path sum.",
    defined("R"), lambda m: grid(m, m + 1) // 2, c=distance.LATTICE,
)  # fmt: skip
APPELL = Declaration(
    "R-appell", "Proposition 4, (17)", "One terminating F1.",
    f"beta^(2*m)*appellf1(-m, -(m+1), 2, 2, {distance.APPELL_POINT})",
    lambda m: (m + 1) ** 2, distance.RELAXED,
)  # fmt: skip
TRIG = Declaration(
    "R-trig", "Theorem 2, (7)", "The trigonometric integral.",
    f"{_GEOMETRIC} + 2*ell/pi*integral(K(theta)^m*sin(theta)^2/D(theta), theta, 0, pi)",
    lambda m: 0, kind="integral", bound="s_alpha^m",  # D(θ) = sin²θ + (cos θ − σ)²
)  # fmt: skip
EULER = Declaration(
    "R-euler", "Theorem 2, (8)", "The Euler integral, over [0, 1].",
    f"{_GEOMETRIC} + 8*ell/pi*integral(sqrt(x*(1-x))*(1-eta*x)^m/((1-sigma)^2 + 4*sigma*x),"
    " x, 0, 1)*s_alpha^m",
    lambda m: 0, kind="integral", bound="1/4",  # 4x(1 − x) is at most the denominator
)  # fmt: skip
CONTRACTIVE = Declaration(
    "R-contractive", "Theorem 2, (9)", "The F1 form for ell < 1, continued by Euler's integral.",
    f"{_GEOMETRIC} + ell/(1-sigma)^2*appellf1(3/2, -m, 1, 3, eta, -xi)*s_alpha^m",
    lambda m: 0, ("ell < 1",), "integral", euler=True,
)  # fmt: skip
NONEXPANSIVE = Declaration(
    "R-nonexpansive", "Theorem 2, (9)", "Baillon and Bruck's 2F1, for ell = 1.",
    "hyp2f1(1/2, -m, 2, 4*alpha*beta)",
    lambda m: 4 * (m + 1), ("ell = 1",), parameters=("alpha",), euler=True,
)  # fmt: skip
