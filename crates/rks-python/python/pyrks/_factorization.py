"""The factors of a string."""

from __future__ import annotations

from typing import NamedTuple

from ._result import Result


class Factorization(NamedTuple):
    """A constant times powers of irreducible polynomials. A denominator's have negative exponents."""

    unit: Result
    factors: list[tuple[Result, int]]

    def __str__(self) -> str:
        parts = [] if self.factors and str(self.unit) == "1" else [str(self.unit)]
        for factor, exponent in self.factors:
            base = f"({factor})" if " " in str(factor) else str(factor)
            parts.append(base if exponent == 1 else f"{base}^{exponent}" if exponent > 0 else f"{base}^({exponent})")
        return "*".join(parts)
