from collections.abc import Callable, Sequence
from typing import TypeAlias, final

from ._function import Function
from ._job import Text
from ._options import Settings

_Fraction: TypeAlias = tuple[int, int]
_Terms: TypeAlias = list[tuple[_Fraction, list[int]]]
_Show: TypeAlias = Callable[[str, int, int], object] | None
_Answered: TypeAlias = tuple[list[list[int] | None], BaseException | None]
_Answer: TypeAlias = Callable[[int, list[int], int, list[int] | None], _Answered]

VERSION: str

@final
class Quotient:
    def __new__(cls, variables: int, sides: Sequence[_Terms], modulus: int | None) -> Quotient: ...
    def state(self) -> tuple[int, list[_Terms], int | None]: ...
    @property
    def modulus(self) -> int | None: ...
    @property
    def is_polynomial(self) -> bool: ...
    @property
    def lengths(self) -> tuple[int, int]: ...
    def parts(self, whole: bool) -> tuple[Quotient, Quotient]: ...
    def terms(self) -> _Terms: ...
    def sparse(self) -> tuple[list[tuple[int, int]], list[int | _Fraction], list[tuple[int, ...]]]: ...
    def text(self, names: Sequence[str], is_latex: bool) -> str: ...
    def value(self, point: Sequence[_Fraction]) -> _Fraction | None: ...

@final
class Outcome:
    results: list[Quotient]
    variables: list[str]
    notes: list[str]
    entries: list[tuple[str, str | None]]
    zero: list[str]
    rank: int
    exponents: list[int]
    shape: list[int] | None
    probes: int
    seed: int
    seconds: float
    error_bound: float
    checkpoint_hits: int

def run(text: Text, settings: Settings, show: _Show) -> Outcome: ...
def interpolate(function: Function, answer: _Answer, settings: Settings, show: _Show) -> Outcome: ...
def factors(quotient: Quotient, settings: Settings) -> Outcome: ...
def count_expressions(text: Text) -> int: ...
def digits(number: int) -> str: ...
