"""Hands a job to the native part, and shows its progress."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from . import _core
from ._options import Settings
from .errors import InputError

_Item = TypeVar("_Item")
Purpose = Literal["values", "det", "inverse", "factor", "rank", "minor", "rref", "nullspace", "gcd", "solve"]


@dataclass(frozen=True)
class Text:
    """A text, and how it is to be read. The native part reads these attributes."""

    text: str
    purpose: Purpose = "values"
    variables: list[str] | None = None
    functions: list[str] = field(default_factory=list)
    imaginary: str | None = None
    unknowns: list[str] = field(default_factory=list)
    relations: list[str] = field(default_factory=list)


@contextmanager
def progress(settings: Settings) -> Iterator[Callable[[str, int, int], object] | None]:
    """What takes the progress. Our own line is erased in the end."""
    if callable(settings.progress):
        yield settings.progress
        return
    width = 0

    def show(stage: str, done: int, expected: int) -> None:
        nonlocal width
        line = f"{stage or 'starting'}: {done:,}" + (f" of {expected:,}" if expected > done else "")
        print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)
        width = max(width, len(line))

    try:
        yield show if settings.progress else None
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)


def run(text: Text, settings: Settings) -> _core.Outcome:
    with progress(settings) as show:
        return _core.run(text, settings, show)


def in_rows(items: list[_Item], outcome: _core.Outcome) -> list[list[_Item]]:
    """One item for each result, in the outcome's shape."""
    height, width = outcome.shape or (1, len(items))
    return [items[row * width : (row + 1) * width] for row in range(height)]


def in_products(items: list[_Item], outcome: _core.Outcome) -> list[tuple[_Item, list[tuple[_Item, int]]]]:
    """One item for each result, as the constant and the powers of each factorization."""
    products: list[tuple[_Item, list[tuple[_Item, int]]]] = []
    for item, exponent in zip(items, outcome.exponents, strict=True):
        if exponent == 0:
            products.append((item, []))
        else:
            products[-1][1].append((item, exponent))
    return products


def rank(outcome: _core.Outcome) -> int:
    if len(outcome.results) != 1:
        raise InputError("the text has several matrices where one was expected")
    return sum(numerator for (numerator, _), _ in outcome.results[0].terms())
