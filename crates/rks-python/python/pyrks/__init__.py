"""Fast exact determinants, factors, null spaces, linear systems and interpolation.

SymPy objects give SymPy objects:

>>> import pyrks, sympy
>>> a, b = sympy.symbols("a b")
>>> pyrks.det(sympy.Matrix([[a, b], [b, a]]))
a**2 - b**2

Strings need no SymPy, and give a light `Result`:

>>> print(pyrks.cancel("1/x + 1/(x + y)"))
(2*x + y)/(x^2 + x*y)

Every function takes the keyword arguments of `Options`.
"""

from ._algebra import cancel, charpoly, det, discriminant, factor, gcd, inverse, resultant, solve
from ._core import VERSION
from ._factorization import Factorization
from ._interpolate import interpolate
from ._matrices import maximal_minor, nullspace, rank, rref
from ._options import Options
from ._result import Report, Result
from .errors import (
    CheckpointError,
    DivisionByZeroError,
    Error,
    HiddenRelationError,
    InexactError,
    InputError,
    InterpolationError,
    LimitError,
    NoSolutionError,
    ReadingWarning,
    SingularMatrixError,
)

__version__ = VERSION
__all__ = [
    "CheckpointError",
    "DivisionByZeroError",
    "Error",
    "Factorization",
    "HiddenRelationError",
    "InexactError",
    "InputError",
    "InterpolationError",
    "LimitError",
    "NoSolutionError",
    "Options",
    "ReadingWarning",
    "Report",
    "Result",
    "SingularMatrixError",
    "cancel",
    "charpoly",
    "det",
    "discriminant",
    "factor",
    "gcd",
    "interpolate",
    "inverse",
    "maximal_minor",
    "nullspace",
    "rank",
    "resultant",
    "rref",
    "solve",
]
