"""The definitions under which certificates of version 1 were written.

No name but a sequence had a range. Within today's ranges, the two sets differ only in `weight`
at i > m and in `flow` at m = n.
"""

from dataclasses import replace

from kmexact.language import definitions
from kmexact.language.syntax import parse_expression

_BODIES = {
    "weight": "when(0 <= i <= 0, beta^m) + when(i >= 1, alpha*beta^(m-i))",
    "ties": "sum(mass(k,a,x)*mass(k,b,x), k, 0, a)",
    "visit": "sum((binomial(n-1-j,k)*binomial(m-1-i,k) - binomial(n-1-i,k)*binomial(m-1-j,k))"
    "*(ell*alpha^2)^(k+1)*beta^(n+m-i-j-2*k-2), k, 0, m)",
    "flow": "when(i <= j <= i, weight(i,n)) + when(i < m, when(j >= n, weight(i,m) - weight(i,n)))"
    " + when(m <= i < j < n, weight(j,n))"
    " + when(i >= m, when(j >= n, weight(m,m) - sum(weight(k,n), k, m, n-1)))",
}
DEFINITIONS = {
    name: replace(x, range=(), body=parse_expression(_BODIES[name]) if name in _BODIES else x.body)
    if x.body
    else x
    for name, x in definitions.DEFINITIONS.items()
}
