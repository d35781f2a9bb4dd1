"""Recovers a rational function from its values modulo primes."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from . import _core, _job
from ._algebra import is_symbolic
from ._function import Caller, Function
from ._options import Options, checked, names
from ._result import results
from .errors import InputError

if TYPE_CHECKING:
    from typing_extensions import Unpack


def interpolate(
    function: Callable[..., Any],
    variables: str | Sequence[Any],
    *,
    batched: bool = False,
    dtype: Any = object,
    rational: bool = False,
    selective: bool = False,
    **options: Unpack[Options],
) -> Any:
    """The polynomial or quotient that `function` computes modulo primes.

    `function(p, x1, ..., xn)` gets a prime below 2**64 and integers below that. It returns an integer, a
    sequence of them, or `None` where it would divide by zero. It runs on the calling thread, and its
    exceptions come back unchanged. SymPy symbols as `variables` give SymPy expressions, and names give a
    `Result`. A sequence gives a list.

    >>> from sympy import symbols
    >>> x, y = symbols("x y")
    >>> interpolate(lambda p, u, v: (u**50 + 3 * v) * pow(u - v, -1, p), [x, y])
    (x**50 + 3*y)/(x - y)
    >>> interpolate(lambda p, u: [u * u, u + 1], "u")
    [Result('u^2'), Result('u + 1')]

    If `batched`, each coordinate is a NumPy array with many points. The function returns such an array, or a
    sequence of them; entries that are masked or `None` decline a point. The arrays hold Python's integers,
    which do not overflow. For compiled code give `dtype=numpy.uint64`: sums then need 65 bits, and products 128.

    >>> print(interpolate(lambda p, u, v: (u * v + 1) ** 2 % p, "u v", batched=True))
    u^2*v^2 + 2*u*v + 1

    If `selective`, the function also gets the keyword `wanted`: the places of the outputs that are not finished,
    or `None` for all. It returns only those.

    With `rational`, it keeps looking for a denominator beyond the degree 2,000.
    """
    if not callable(function):
        raise TypeError(f"expected a function, not {type(function).__name__}")
    settings = checked(dict(options))
    if isinstance(variables, str):
        listed: list[Any] = names(variables)
    else:
        listed = list(variables) if isinstance(variables, Iterable) else [variables]
    symbolic = is_symbolic(listed)
    spelled = [str(variable) for variable in listed] if symbolic else names(listed)
    if len(set(listed)) != len(listed):
        raise InputError("a variable is repeated")
    if symbolic and any(isinstance(variable, str) for variable in listed):
        raise TypeError("the variables must be all SymPy symbols or all names")

    caller = Caller(function, len(listed), dtype if batched else None, selective)
    identity = json.dumps([len(listed), caller.trial(settings.modulus)])
    described = Function(spelled, caller.outputs, batched, selective, rational, identity)
    with _job.progress(settings) as show:
        outcome = _core.interpolate(described, caller.answer, settings, show)
    if symbolic:
        from ._to_sympy import Builder

        found = list(map(Builder(listed).quotient, outcome.results))
    else:
        found = results(outcome)
    return found[0] if caller.is_scalar else found
