"""Times one task in FLINT on one thread. Prints the seconds and the result's number of terms."""

import itertools
import json
import sys
import time

import flint


def toeplitz_by_minors(size):
    """Expands along one row after the other, keeping each minor of the rows so far."""
    ring = flint.fmpz_mpoly_ctx.get(("x", size), "lex")
    x = ring.gens()
    minors = {(): ring.constant(1)}
    for row in range(size):
        larger = {}
        for columns in itertools.combinations(range(size), row + 1):
            total = ring.constant(0)
            for place, column in enumerate(columns):
                term = x[abs(row - column)] * minors[columns[:place] + columns[place + 1:]]
                total = total - term if (row + place) % 2 else total + term
            larger[columns] = total
        minors = larger
    return minors[tuple(range(size))]


def work_for(request):
    if request["task"] == "toeplitz":
        return lambda: toeplitz_by_minors(request["size"])
    names = ("x", len(request["operands"][0][0][1]))
    if request["modulus"]:
        ring = flint.nmod_mpoly_ctx.get(names, modulus=request["modulus"], ordering="lex")
    else:
        ring = flint.fmpz_mpoly_ctx.get(names, "lex")
    a, b = (ring.from_dict({tuple(e): int(c) for c, e in terms}) for terms in request["operands"])
    return (lambda: a.gcd(b)) if request["task"] == "gcd" else (lambda: a * b)


def timed(work, repeats):
    start = time.perf_counter()
    for _ in range(repeats):
        result = work()
    return (time.perf_counter() - start) / repeats, len(result)


def main():
    flint.ctx.threads = 1
    work = work_for(json.load(sys.stdin))
    seconds, terms = timed(work, 1)
    for _ in range(4 if seconds < 1 else 0):
        seconds = min(seconds, timed(work, max(1, int(0.02 / seconds)))[0])
    print(seconds, terms)


main()
