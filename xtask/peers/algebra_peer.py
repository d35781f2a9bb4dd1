"""Times one task on a text in FLINT or SymPy, on one thread. Prints the seconds and the result's number of terms."""

import itertools
import json
import re
import sys
import time
from collections.abc import Callable
from typing import Any

import flint
import sympy
from sympy.polys.matrices import DomainMatrix

# The timed work, and what counts the terms of its result.
Task = tuple[Callable[[], Any], Callable[[Any], int]]


def as_python(text: str) -> tuple[str, list[str]]:
    """The text without `det`, and its names. A sine is `s…` and a cosine `c…`, and the sines come first."""
    text = re.sub(r"(s)in\((\w+)\)|(c)os\((\w+)\)", lambda call: "".join(filter(None, call.groups())), text)
    text = text.removeprefix("det").replace("^", "**").replace("{", "[").replace("}", "]")
    names = set(re.findall(r"[a-z]\w*", text)) - {"sqrt"}
    return text, sorted(names, key=lambda name: (not name.startswith("sq"), name))


def by_minors(matrix: list[list[Any]], reduce: Callable[[Any], Any]) -> Any:
    """From the last row up, which is the quicker way for a chain of rods."""
    minors: dict[tuple[int, ...], Any] = {(): 1}
    for count, row in enumerate(reversed(matrix), 1):
        minors = {
            columns: reduce(
                sum(
                    row[column] * (-1) ** place * minors[columns[:place] + columns[place + 1 :]]
                    for place, column in enumerate(columns)
                )
            )
            for columns in itertools.combinations(range(len(matrix)), count)
        }
    return minors.popitem()[1]


def on_circles(matrix: list[list[Any]], generators: dict[str, Any]) -> Any:
    sines = [name for name in generators if name.startswith("sq")]
    circles = [generators[sine] ** 2 + generators["c" + sine[1:]] ** 2 - 1 for sine in sines]

    def reduce(polynomial: Any) -> Any:
        for circle in circles:
            polynomial %= circle
        return polynomial

    return by_minors(matrix, reduce)


def in_flint(task: str, text: str, names: list[str]) -> Task:
    generators = dict(zip(names, flint.fmpz_mpoly_ctx.get(names, "lex").gens(), strict=True))
    value = eval(text, dict(generators))
    if task == "circles":
        return lambda: on_circles(value, generators), len
    expand = (lambda: by_minors(value, lambda minor: minor)) if isinstance(value, list) else (lambda: value)
    return lambda: expand().factor()[1], lambda factors: sum(len(factor) for factor, _ in factors)


def numerator_terms(basis: Any) -> int:
    """Those of the vectors with 1 at their free columns, which are their last that are not zero."""
    total = 0
    for vector in basis.to_list():
        entries = [
            flint.fmpz_mpoly_ctx.get(("x", entry.ring.ngens)).from_dict(dict(entry)) for entry in vector if entry
        ]
        total += sum(len(entry / entry.gcd(entries[-1])) for entry in entries)
    return total


def in_sympy(task: str, text: str, names: list[str]) -> list[Task]:
    if task == "roots":
        field = sympy.QQ.algebraic_field(sympy.sqrt(2), sympy.sqrt(3))
        rows = sympy.sympify(text)
        ring = field[tuple(sympy.symbols(names))]
        matrix = DomainMatrix([[ring.from_sympy(entry) for entry in row] for row in rows], (len(rows),) * 2, ring)

        def count(result: Any) -> int:
            return len(sympy.expand(result.as_expr()).args)

        return [(matrix.det, count), (lambda: matrix.charpoly()[-1], count)]
    domain = sympy.ZZ[tuple(sympy.symbols(names))]
    generators = dict(zip(names, domain.gens, strict=True))
    rows = eval(text, dict(generators))
    if task == "nullspace":
        return [(DomainMatrix(rows, (len(rows), len(rows[0])), domain).nullspace, numerator_terms)]
    return [(lambda: on_circles(rows, generators), len)]


def timed(task: Task) -> tuple[float, int]:
    best = float("inf")
    for _ in range(5):
        start = time.perf_counter()
        result = task[0]()
        best = min(best, time.perf_counter() - start)
        if best > 0.3:
            break
    return best, task[1](result)


def main() -> None:
    flint.ctx.threads = 1
    request = json.load(sys.stdin)
    arguments = request["task"], *as_python(request["text"])
    tasks = [in_flint(*arguments)] if request["task"] in ("factor", "circles") else in_sympy(*arguments)
    print(*min(map(timed, tasks)))


main()
