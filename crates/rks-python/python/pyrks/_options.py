"""The keyword arguments that all functions share."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from .errors import InputError

_WORD = 2**64 - 1
_RANGES = {
    "seed": (0, _WORD),
    "threads": (1, 4096),
    "modulus": (2, _WORD),
    "terms": (0, _WORD),
    "degree": (0, _WORD),
    "error_bits": (1, 512),
    "max_terms": (0, _WORD),
    "max_probes": (0, _WORD),
    "max_memory": (0, _WORD),
    "max_coefficient_bits": (0, _WORD),
}


class Options(TypedDict, total=False):
    """The keyword arguments of every function. `None` means the default.

    seed: Fixes every probe, on any number of threads. The default is a fresh one.
    threads: The default is all cores.
    modulus: Work modulo this prime below 2**64, and not over the rationals.
    checkpoint: Record each probe in this file, and resume from it.
    progress: Show long work on standard error, or call this with the stage, what is done and what is expected.
    optimize: What to minimize. The default is probes for a Python function, and otherwise time.
    terms: A bound on the terms of a polynomial.
    degree: A bound on its degree in each variable.
    error_bits: The result is wrong with a chance of at most 2**-error_bits. The default is 40.
    max_terms: Give up on a larger result. The default is 50 million.
    max_probes: Give up rather than evaluate more points.
    max_memory: Give up on a result that needs more bytes. The default is three quarters of what
        the process may use.
    max_coefficient_bits: Give up on larger coefficients. The default is 2**22.
    """

    seed: int | None
    threads: int | None
    modulus: int | None
    checkpoint: str | os.PathLike[str] | None
    progress: bool | Callable[[str, int, int], object] | None
    optimize: Literal["time", "probes"] | None
    terms: int | None
    degree: int | None
    error_bits: int | None
    max_terms: int | None
    max_probes: int | None
    max_memory: int | None
    max_coefficient_bits: int | None


class TextOptions(Options, total=False):
    """Those, and the ones that say how strings are read.

    variables: The variables, in order. Any other name is then an error.
    functions: Each call of these is a variable, whatever its arguments.
    imaginary: This name is a square root of -1.
    where: An equation for the first name in it, such as "r^2 = x + 1", or several.
    relations: For SymPy objects: give the normal form in square roots of numbers, sines, cosines and
        exponentials. Strings always get it.
    """

    where: str | Sequence[str] | None
    relations: bool | None
    variables: str | Sequence[str] | None
    functions: str | Sequence[str] | None
    imaginary: str | None


def names(listed: str | Sequence[str]) -> list[str]:
    """The names in a list, or in a string that has commas or blanks between them and outside brackets."""
    if not isinstance(listed, str):
        if not all(isinstance(name, str) for name in listed):
            raise TypeError(f"expected names as strings, not {listed!r}")
        return list(listed)
    found = [""]
    depth = 0
    for character in listed:
        depth += (character in "([") - (character in ")]")
        if depth == 0 and (character == "," or character.isspace()):
            found.append("")
        else:
            found[-1] += character
    return [name for name in found if name]


def _machine_memory() -> int:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 4 * 3
    except (AttributeError, ValueError, OSError):
        return _WORD


@dataclass(frozen=True)
class Settings:
    """The options once they have been checked. The native part reads these attributes."""

    seed: int | None = None
    threads: int | None = None
    modulus: int | None = None
    checkpoint: str | None = None
    progress: bool | Callable[[str, int, int], object] = False
    optimize: str | None = None
    terms: int | None = None
    degree: int | None = None
    error_bits: int = 40
    max_terms: int | None = None
    max_probes: int | None = None
    max_memory: int | None = None
    machine_memory: int = _machine_memory()
    max_coefficient_bits: int | None = None


def checked(options: dict[str, Any]) -> Settings:
    for name in options.keys() - Settings.__dataclass_fields__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    given = {name: value for name, value in options.items() if value is not None}
    for name in given.keys() & _RANGES.keys():
        least, most = _RANGES[name]
        try:
            given[name] = operator.index(given[name])
        except TypeError:
            raise TypeError(f"{name} must be an integer, not {given[name]!r}") from None
        if not least <= given[name] <= most:
            raise InputError(f"{name} must lie between {least} and {most}")
    if given.get("optimize", "time") not in ("time", "probes"):
        raise InputError("optimize must be 'time' or 'probes'")
    if "checkpoint" in given:
        given["checkpoint"] = os.fspath(given["checkpoint"])
    return Settings(**given)
