"""Strings, integers and fractions as input. They need no SymPy."""

from __future__ import annotations

import dataclasses
import numbers
import re
import warnings
from collections.abc import Sequence
from typing import Any

from . import _core, _job
from ._factorization import Factorization
from ._options import checked, names
from ._result import Result, results
from .errors import InexactError, InputError, ReadingWarning

_WORD = re.compile(r"-?[0-9]+|[A-Za-z][A-Za-z0-9_]*")
# From here to the user's call.
_CALLER = 4


class Strings:
    """One call on strings."""

    def __init__(self, options: dict[str, Any]) -> None:
        variables = options.pop("variables", None)
        where = options.pop("where", None) or []
        options.pop("relations", None)
        self._reading = _job.Text(
            "",
            variables=None if variables is None else names(variables),
            functions=names(options.pop("functions", None) or []),
            imaginary=options.pop("imaginary", None),
            relations=[where] if isinstance(where, str) else list(where),
        )
        self._settings = checked(options)

    def expression(self, value: Any) -> str:
        """The value as an operand. A string must be one expression, or it could reach beyond its place."""
        if isinstance(value, numbers.Rational):
            numerator, denominator = (_core.digits(int(part)) for part in (value.numerator, value.denominator))
            return f"({numerator})" if denominator == "1" else f"({numerator}/{denominator})"
        if isinstance(value, numbers.Number):
            raise InexactError(f"{value!r} is not exact; write it as a string such as '0.1', or as a Fraction")
        if isinstance(value, Result):
            if value.modulus not in (None, self._settings.modulus):
                raise InputError(f"this result is modulo {value.modulus}; give that modulus")
            if value.imaginary not in (None, self._reading.imaginary):
                raise InputError(f"this result has the imaginary unit {value.imaginary}; give that as `imaginary`")
            return f"({value})"
        if not isinstance(value, str):
            raise TypeError(f"expected a string, a number or a SymPy expression, not {type(value).__name__}")
        if not _WORD.fullmatch(value) and (count := self._count(value)) != 1:
            raise InputError(f"{value!r} has {count} expressions where one was expected")
        return f"({value}\n)"

    def whole(self, text: str) -> str:
        """A text of any shape as an operand, once it is known to be complete."""
        self._count(text)
        return f"({text}\n)"

    def _count(self, text: str) -> int:
        return _core.count_expressions(dataclasses.replace(self._reading, text=text, variables=None))

    def matrix(self, rows: Sequence[Sequence[Any]]) -> str:
        return "{" + ",".join("{" + ",".join(map(self.expression, row)) + "}" for row in rows) + "}"

    def _outcome(self, text: str, purpose: _job.Purpose, unknowns: Sequence[str] = ()) -> _core.Outcome:
        job = dataclasses.replace(self._reading, text=text, purpose=purpose, unknowns=list(unknowns))
        outcome = _job.run(job, self._settings)
        for note in outcome.notes:
            warnings.warn(note, ReadingWarning, stacklevel=_CALLER)
        return outcome

    def run(self, text: str, purpose: _job.Purpose = "values") -> list[Result]:
        return results(self._outcome(text, purpose), self._reading.imaginary)

    def rows(self, text: str, purpose: _job.Purpose) -> list[list[Result]]:
        """Those of an echelon form, or the vectors of a basis."""
        outcome = self._outcome(text, purpose)
        return _job.in_rows(results(outcome, self._reading.imaginary), outcome)

    def rank(self, text: str) -> int:
        return _job.rank(self._outcome(text, "rank"))

    def factor(self, text: str) -> list[Factorization]:
        outcome = self._outcome(text, "factor")
        products = _job.in_products(results(outcome, self._reading.imaginary), outcome)
        return [Factorization(unit, factors) for unit, factors in products]

    def solve(self, text: str, unknowns: Sequence[str]) -> dict[str, Result]:
        outcome = self._outcome(text, "solve", unknowns)
        found = results(outcome, self._reading.imaginary)
        if not outcome.zero and all(free is None for _, free in outcome.entries):
            return {unknown: result for (unknown, _), result in zip(outcome.entries, found, strict=True)}
        # The free unknowns become further variables.
        sums: dict[str, list[str]] = {unknown: ["0"] for unknown in outcome.zero}
        for (unknown, free), result in zip(outcome.entries, found, strict=True):
            sums.setdefault(unknown, []).append(f"({result})*{free or 1}")
        variables = outcome.variables + list(dict.fromkeys(free for _, free in outcome.entries if free))
        combined = ";".join(" + ".join(terms) for terms in sums.values())
        job = dataclasses.replace(self._reading, text=combined, variables=variables)
        settings = dataclasses.replace(self._settings, checkpoint=None, terms=None, degree=None)
        return dict(zip(sums, results(_job.run(job, settings), job.imaginary), strict=True))
