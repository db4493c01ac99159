"""The classical identities of identities.tsv: `check` beside Maxima and SymPy, in CPU time.

A peer gets left − right, with the indices declared integers, and `LIMIT` seconds. It is counted if
no sum is left in its answer, whether or not that is seen to be 0. Maxima's questions are answered
with positive, or yes. Its `Zeilberger` is tried where the claim has single sums only, and is
counted if it finds a recurrence for each.
"""

import csv
import os
import re
import select
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import sympy
from harness import agree, duration

import kmexact as km
from kmexact.language.syntax import names, parse_statement, written
from kmexact.verify.checker.conditions import indices
from kmexact.verify.stating.completion import complete

LIMIT = 5
MAXIMA = """
display2d: false$ linel: 100000$ load(simplify_sum)$ MAX_ORD: 6$
:lisp (defun retrieve (&rest asked) (if (search "integer" (format nil "~a" asked)) '$yes '$pos))
choose(x,k) := binomial(x,k)$ rf(x,k) := pochhammer(x,k)$ ceil(x) := ceiling(x)$
catalan(n) := binomial(2*n,n)/(n+1)$
term(a,b,c,z,t) := rf(a,t)*rf(b,t)/rf(c,t)/t!*z^t$
hyp2f1(a,b,c,z) := apply(nounify(sum), [makegamma(term(a,b,c,z,t1)), t1, 0, inf])$
plain(e) := makefact(makegamma(e))$
solved(e) := errcatch(freeof(nounify(sum), appellf1, simplify_sum(e))) = [true]$
closed(e) := if solved(e) or solved(plain(e)) then 1 else 0$
has(r) := r # [] and listp(first(r))$
recurs(sums) := if every(lambda([s], has(Zeilberger(plain(s[1]), s[2], s[3]))), sums) then 1 else 0$
timed(e) ::= buildq([e], block([t0: elapsed_run_time(), r], r: errcatch(e),
  print("RESULT", if r = [] then 0 else r[1], elapsed_run_time() - t0)))$
print("RESULT", 0, 0)$
"""


def ours(row):
    start = time.process_time()
    verdict = km.check(row["claim"])
    agree(verdict.grade != "refuted", row["name"])
    if not verdict and row["theory"] == "yes":
        print(f"{row['name']}: {verdict.scope.rpartition('; ')[2]}", file=sys.stderr)
    return bool(verdict), time.process_time() - start


def difference(statement):
    return re.sub(r"when\((\S+) == (\S+), ", r"delta(\1, \2, ", written(statement.difference))


class Maxima:
    """One process, which is started again whenever a claim runs it out of time."""

    process = None

    def _seconds(self):
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def _ask(self, text, limit):
        start, output = self._seconds(), ""
        self.process.stdin.write(text.encode())
        while not (found := re.search(r"RESULT (\d) (\S+)\s*\n", output)):
            if self.process.poll() is not None or self._seconds() - start > limit:
                self.close()
                return 0, limit
            if select.select([self.process.stdout], [], [], 0.1)[0]:
                output += self.process.stdout.read(2**16).decode(errors="replace")
        return int(found[1]), float(found[2])

    def run(self, statement, call):
        if self.process is None:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
            self.process = subprocess.Popen(["maxima", "--very-quiet"], **pipes)
            self._ask(f"delta(a,b,x) := kron_delta(a,b)*x${MAXIMA}", 60)
        facts = "".join(f"declare({x}, integer), assume({x} > 0), " for x in indices(statement))
        text = f"newcontext()$ timed(({facts}{call}))$ killcontext(context)$\n"
        return self._ask(text, LIMIT)

    def close(self):
        if self.process is not None:
            self.process.kill()
            self.process.wait()
        self.process = None

    def closed_form(self, statement):
        return self.run(statement, f"closed({difference(statement)})")

    def recurrences(self, statement):
        sums = [x for x in statement.difference.walk() if x.text == "sum"]
        nested = any(y.text == "sum" for x in sums for y in x.args[0].walk())
        if not sums or nested or not all(names(x) & set(indices(statement)) for x in sums):
            return None
        index = ({"n"} & set(indices(statement)) or set(indices(statement))).pop()
        listed = ", ".join(f"[{written(x.args[0])}, {x.args[1].text}, {index}]" for x in sums)
        return self.run(statement, f"recurs([{listed}])")


class OutOfTime(BaseException):
    pass


def stop(*_):
    raise OutOfTime


def by_sympy(statement):
    known = {x: sympy.Symbol(x, integer=True, nonnegative=True) for x in indices(statement)}
    known |= {x: sympy.Symbol(x, integer=True) for x in "hijks" if x not in known}
    known |= {
        "sum": lambda body, *limits: sympy.Sum(body, limits),
        "product": lambda body, *limits: sympy.Product(body, limits),
        "hyp2f1": lambda a, b, c, z: sympy.hyper([a, b], [c], z),
        "delta": lambda a, b, x: sympy.KroneckerDelta(a, b) * x,
        "choose": sympy.binomial,
        "ceil": sympy.ceiling,
    }
    start, solved = time.process_time(), 0
    signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, LIMIT)
    try:
        answer = sympy.hyperexpand(sympy.sympify(difference(statement), known).doit())
        answer = answer.replace(sympy.Piecewise, lambda *cases: cases[0][0])  # its generic case
        solved = int(not answer.has(sympy.Sum, sympy.hyper, sympy.appellf1))
    except (OutOfTime, Exception):
        pass
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return solved, time.process_time() - start


def main():
    lines = Path(__file__).with_suffix(".tsv").read_text("utf-8").splitlines()
    rows = list(csv.DictReader((x for x in lines if x[0] != "#"), delimiter="\t"))
    maxima, results = Maxima(), {}
    peers = {"SymPy": by_sympy}
    if shutil.which("maxima"):
        peers |= {"simplify_sum": maxima.closed_form, "Zeilberger": maxima.recurrences}
    km.check("R(m) == R(m)")  # so that imports are not timed
    try:
        for row in rows:
            statement = complete(parse_statement(row["claim"]))
            found = {"kmexact": ours(row), **{name: f(statement) for name, f in peers.items()}}
            for name, result in found.items():
                results.setdefault(name, []).append(result)
    finally:
        maxima.close()
    tests = {
        "`check` proves it": ("kmexact", float("inf")),
        f"the same, within {LIMIT} s": ("kmexact", LIMIT),
        "Maxima's `simplify_sum` leaves no sum": ("simplify_sum", LIMIT),
        "Maxima's `Zeilberger` has a recurrence for each sum": ("Zeilberger", LIMIT),
        "SymPy's `doit` and `hyperexpand` leave no sum": ("SymPy", LIMIT),
    }
    groups = [("development", "yes"), ("held out", "yes"), (None, "no")]
    for label, (name, limit) in tests.items():
        cells, times = [], []
        for chosen, theory in groups if name in results else ():
            pairs = zip(rows, results[name], strict=True)
            own = [
                y for x, y in pairs if y and x["theory"] == theory and chosen in (None, x["set"])
            ]
            passed = [seconds for got, seconds in own if got and seconds <= limit]
            cells.append(f"{len(passed)} of {len(own)}")
            times += passed
        if times:
            print(f"| {label} | {' | '.join(cells)} | {duration(median(times))} |")


if __name__ == "__main__":
    main()
