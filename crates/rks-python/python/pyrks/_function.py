"""Calls the user's function for the native part, and checks what it returns."""

from __future__ import annotations

import functools
import numbers
import operator
import random
import time
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any

from .errors import InexactError, InputError, InterpolationError

Values = list[int] | None

# A function of single points answers for this many seconds at a time, so that a checkpoint keeps up.
_SLICE = 0.05
_TRIAL_PRIME = 4611685941117976577
_TRIALS = 50


@dataclass(frozen=True)
class Function:
    """What the native part needs to know. It reads these attributes."""

    variables: list[str]
    outputs: int
    is_batched: bool
    is_selective: bool
    is_quotient: bool
    identity: str


def _residue(value: Any, prime: int) -> int:
    try:
        return operator.index(value) % prime
    except TypeError:
        if isinstance(value, numbers.Number) and not isinstance(value, numbers.Rational):
            raise InexactError(f"the function returned {value!r}; divide with pow(x, -1, p), and not with /") from None
        raise TypeError(f"the function must return integers, not {type(value).__name__}") from None


def _check_dtype(dtype: Any) -> None:
    import numpy

    if numpy.dtype(dtype) not in (numpy.dtype(object), numpy.dtype(numpy.uint64)):
        raise InputError("dtype must be object or numpy.uint64, since a prime may have 64 bits")


class Caller:
    """The user's function, and the shape of its answers."""

    def __init__(self, function: Callable[..., Any], variables: int, dtype: Any, is_selective: bool) -> None:
        """With a `dtype`, the function takes arrays of that. One that `is_selective` is told the wanted outputs."""
        if dtype is not None:
            _check_dtype(dtype)
        self._function = function
        self._variables = variables
        self._dtype = dtype
        self._is_selective = is_selective
        # None until an answer has shown it.
        self.is_scalar: bool | None = None
        self.outputs = 0

    def trial(self, modulus: int | None) -> list[int]:
        """The values at the first of some fixed points that it answers. They also tell one function from another."""
        prime = modulus or _TRIAL_PRIME
        rng = random.Random(0)
        for _ in range(_TRIALS):
            answered, error = self.answer(prime, [rng.randrange(1, prime) for _ in range(self._variables)], 1, None)
            if error is not None:
                raise error
            if answered[0] is not None:
                return answered[0]
        raise InterpolationError(f"the function returned None at each of {_TRIALS} random points")

    def answer(
        self, prime: int, coordinates: list[int], points: int, wanted: list[int] | None
    ) -> tuple[list[Values], BaseException | None]:
        """The values at some of the first points, and the exception that ended the work, if one did."""
        answered: list[Values] = []
        function = functools.partial(self._selected, wanted) if self._is_selective else self._function
        try:
            if self._dtype is not None:
                return self._on_arrays(function, prime, coordinates, points), None
            deadline = time.monotonic() + _SLICE
            for point in range(points):
                value = function(prime, *coordinates[point * self._variables : (point + 1) * self._variables])
                answered.append(self._values(value, prime))
                if time.monotonic() > deadline:
                    break
        except BaseException as error:  # noqa: BLE001 - it is raised again, once the answers before it are safe
            return answered, error
        return answered, None

    def _selected(self, wanted: list[int] | None, *arguments: Any) -> Any:
        """All outputs, with 0 for those that the function was not asked for."""
        value = self._function(*arguments, wanted=wanted)
        if wanted is None or value is None:
            return value
        if not isinstance(value, Iterable) or len(own := list(value)) != len(wanted):
            raise InputError(f"the function must return a sequence with one value for each of the {len(wanted)} wanted")
        values = [0] * self.outputs
        for output, part in zip(wanted, own, strict=True):
            values[output] = part
        return values

    def _shape(self, is_scalar: bool, outputs: int) -> None:
        if outputs == 0:
            raise InputError("the function returned an empty sequence")
        if self.is_scalar is None:
            self.is_scalar = is_scalar
            self.outputs = outputs
        if (is_scalar, outputs) != (self.is_scalar, self.outputs):
            advice = "" if self._dtype is None else "; a list means several outputs, so return one output as an array"
            raise InputError(f"the function must return the same number of values at every point{advice}")

    def _values(self, value: Any, prime: int) -> Values:
        if type(value) is int and self.is_scalar:
            return [value % prime]
        if value is None:
            return None
        # These would give their keys, or an arbitrary order. They are refused as scalars.
        is_scalar = (
            isinstance(value, str | Mapping | Set) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0
        )
        values = [value] if is_scalar else list(value)
        self._shape(is_scalar, len(values))
        return None if any(part is None for part in values) else [_residue(part, prime) for part in values]

    def _on_arrays(self, function: Callable[..., Any], prime: int, coordinates: list[int], points: int) -> list[Values]:
        import numpy

        columns = numpy.array(coordinates, dtype=self._dtype).reshape(points, self._variables).T.copy()
        value = function(prime, *columns)
        if value is None:
            raise InputError("a batched function declines points by masked entries or entries of None, not by None")
        is_scalar = not isinstance(value, list | tuple) and numpy.ndim(value) < 2
        rows = []
        for row in [value] if is_scalar else value:
            # Lists of large integers would otherwise become floats.
            array = row if isinstance(row, numpy.ndarray) else numpy.array(row, dtype=object)
            if array.shape not in ((), (points,)):
                raise InputError(f"the function got {points} points, and returned an array of the shape {array.shape}")
            rows.append(array.tolist() if array.shape else [array.tolist()] * points)
        self._shape(is_scalar, len(rows))
        return [
            None if None in values else [_residue(part, prime) for part in values] for values in zip(*rows, strict=True)
        ]
