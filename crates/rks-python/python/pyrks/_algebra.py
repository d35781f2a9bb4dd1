"""The operations on expressions and matrices. Each takes SymPy objects, or strings and numbers."""

from __future__ import annotations

import math
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, overload

from ._factorization import Factorization
from ._options import TextOptions, names
from ._result import Result
from ._strings import Strings
from .errors import InputError, ReadingWarning

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._symbolic import Symbolic


def is_symbolic(value: Any) -> bool:
    """Whether this is a SymPy object, or a list that has one. SymPy is not imported to find out."""
    sympy = sys.modules.get("sympy")
    if sympy is None:
        return False
    if isinstance(value, list | tuple):
        return any(map(is_symbolic, value))
    return isinstance(value, sympy.Basic | sympy.MatrixBase)


def reader_of(inputs: Any, options: TextOptions) -> Strings | Symbolic:
    if is_symbolic(inputs):
        from ._symbolic import Symbolic

        return Symbolic(dict(options))
    return Strings(dict(options))


def rows_of(matrix: Any, is_square: bool = True) -> list[list[Any]]:
    """Those of a matrix of SymPy or NumPy, or of nested sequences."""
    for conversion in ("to_Matrix", "as_explicit", "tolist"):
        if hasattr(matrix, conversion) and not (conversion == "as_explicit" and hasattr(matrix, "tolist")):
            matrix = getattr(matrix, conversion)()
    if not isinstance(matrix, Sequence) or any(isinstance(row, str) or not isinstance(row, Sequence) for row in matrix):
        raise TypeError("expected a matrix: one of SymPy or NumPy, a list of rows, or a string")
    if any(len(row) != len(matrix if is_square else matrix[0]) for row in matrix):
        raise InputError("the matrix is not square" if is_square else "the rows differ in their length")
    return [list(row) for row in matrix]


def only(results: list[Any]) -> Any:
    if len(results) != 1:
        raise InputError(f"the text has {len(results)} results where one was expected")
    return results[0]


def _entry_by_entry(reader: Strings | Symbolic, run: Callable[[str], list[Any]], expression: Any) -> Any:
    """The result of one expression, or those of a list or a SymPy matrix in the same shape."""
    is_matrix = getattr(expression, "is_Matrix", False) and hasattr(expression, "tolist")
    if not is_matrix and not isinstance(expression, list | tuple):
        return only(run(reader.expression(expression)))
    text = ";\n".join(map(reader.expression, expression))
    entries = run(text) if text else []
    return type(expression)(*expression.shape, entries) if is_matrix else entries


@overload
def det(matrix: str, **options: Unpack[TextOptions]) -> Result: ...
@overload
def det(matrix: Any, **options: Unpack[TextOptions]) -> Any: ...
def det(matrix: Any, **options: Unpack[TextOptions]) -> Any:
    """The determinant, expanded and in lowest terms.

    A string may be in the notation of most systems, or a table such as CSV.

    >>> from sympy import Matrix, symbols
    >>> x, y = symbols("x y")
    >>> det(Matrix([[x, 1 / y], [y**2, x]]))
    x**2 - y
    >>> print(det("{{a, b}, {c, d}}"), det([["a", 2], [3, "a + 1"]]), sep="; ")
    a*d - b*c; a^2 + a - 6
    """
    if isinstance(matrix, str):
        return only(Strings(dict(options)).run(matrix, "det"))
    rows = rows_of(matrix)
    reader = reader_of([matrix, rows], options)
    return only(reader.run(reader.matrix(rows or [[1]]), "det"))


@overload
def inverse(matrix: str, **options: Unpack[TextOptions]) -> list[list[Result]]: ...
@overload
def inverse(matrix: Any, **options: Unpack[TextOptions]) -> Any: ...
def inverse(matrix: Any, **options: Unpack[TextOptions]) -> Any:
    """The inverse, with each entry in lowest terms: a SymPy matrix, or else a list of rows.

    It raises `SingularMatrixError` if there is none.

    >>> from sympy import Matrix, symbols
    >>> x = symbols("x")
    >>> inverse(Matrix([[x, 1], [0, x]])).tolist()
    [[1/x, -1/x**2], [0, 1/x]]
    >>> inverse("{{1, a}, {0, 1}}")
    [[Result('1'), Result('-a')], [Result('0'), Result('1')]]
    """
    if isinstance(matrix, str):
        reader: Strings | Symbolic = Strings(dict(options))
        entries = reader.run(matrix, "inverse")
    else:
        rows = rows_of(matrix)
        reader = reader_of([matrix, rows], options)
        entries = reader.run(reader.matrix(rows), "inverse") if rows else []
    size = math.isqrt(len(entries))
    if size * size != len(entries):
        raise InputError("the text has several matrices where one was expected")
    if isinstance(reader, Strings):
        return [entries[row * size :][:size] for row in range(size)]
    sympy = sys.modules["sympy"]
    kind = type(matrix) if isinstance(matrix, sympy.MatrixBase) else sympy.Matrix
    return kind(size, size, entries)


@overload
def cancel(expression: str, **options: Unpack[TextOptions]) -> Result: ...
@overload
def cancel(expression: Any, **options: Unpack[TextOptions]) -> Any: ...
def cancel(expression: Any, **options: Unpack[TextOptions]) -> Any:
    """The expression as one expanded polynomial, or one quotient in lowest terms.

    A list, or a SymPy matrix, gives the same for each entry. Its entries share the work.

    >>> from sympy import I, symbols
    >>> x = symbols("x")
    >>> cancel((x**2 + 4) / (x + 2 * I))
    x - 2*I
    >>> print(cancel("(x^3 - y^3)/(x - y)"))
    x^2 + x*y + y^2
    """
    reader = reader_of(expression, options)
    if isinstance(expression, str):
        return only(reader.run(expression))
    return _entry_by_entry(reader, reader.run, expression)


@overload
def factor(expression: str, **options: Unpack[TextOptions]) -> Factorization: ...
@overload
def factor(expression: Any, **options: Unpack[TextOptions]) -> Any: ...
def factor(expression: Any, **options: Unpack[TextOptions]) -> Any:
    """The expression as a product of irreducible polynomials, which is found without expanding it.

    It may have an unevaluated `Determinant`. A list, or a SymPy matrix, gives the same for each entry.

    >>> from sympy import Determinant, Matrix, symbols
    >>> a, b = symbols("a b")
    >>> factor(Determinant(Matrix([[a, b], [b, a]])))
    (a - b)*(a + b)
    >>> print(factor("(2*x^2 - 2)/y^3"))
    2*(x + 1)*(x - 1)*y^(-3)
    """
    reader = reader_of(expression, options)
    if isinstance(expression, str):
        return only(reader.factor(expression))
    if not isinstance(reader, Strings):
        reader.evaluate_determinants()
    return _entry_by_entry(reader, reader.factor, expression)


@overload
def gcd(first: str, second: str, /, *others: str, **options: Unpack[TextOptions]) -> Result: ...
@overload
def gcd(first: Any, second: Any, /, *others: Any, **options: Unpack[TextOptions]) -> Any: ...
def gcd(first: Any, second: Any, /, *others: Any, **options: Unpack[TextOptions]) -> Any:
    """The greatest common divisor of polynomials.

    For integer coefficients it includes their common divisor, and with fractions or `I` it is monic. As in
    SymPy, `sqrt(2)` is a variable here. Every argument is an operand, so a bare symbol after the second, which
    SymPy would take for a generator, gets a warning.

    >>> from sympy import symbols
    >>> x, y = symbols("x y")
    >>> gcd(2 * x**2 - 2 * y**2, 4 * x + 4 * y)
    2*x + 2*y
    """
    for other in others:
        if getattr(other, "is_Symbol", False) or (isinstance(other, str) and other.strip().isidentifier()):
            message = f"{other} is taken for a further operand, not for a generator as in SymPy"
            warnings.warn(message, ReadingWarning, stacklevel=2)
            break
    polynomials = [first, second, *others]
    reader = reader_of(polynomials, options)
    return only(reader.run(";\n".join(map(reader.expression, polynomials)), "gcd"))


def _eliminated(function: str, polynomials: list[Any], variable: Any, options: TextOptions) -> Any:
    reader = reader_of([*polynomials, variable], options)
    arguments = [reader.expression(polynomial) for polynomial in polynomials]
    name = reader.expression(variable) if isinstance(reader, Strings) else reader.variable(variable, polynomials)
    return only(reader.run(f"{function}({', '.join(arguments)}, {name})"))


@overload
def resultant(p: str, q: str, variable: str, **options: Unpack[TextOptions]) -> Result: ...
@overload
def resultant(p: Any, q: Any, variable: Any, **options: Unpack[TextOptions]) -> Any: ...
def resultant(p: Any, q: Any, variable: Any, **options: Unpack[TextOptions]) -> Any:
    """The resultant of two polynomials in `variable`: the determinant of Sylvester's matrix.

    >>> from sympy import symbols
    >>> a, x = symbols("a x")
    >>> resultant(x**2 - a, x**3 - 2, x)
    4 - a**3
    """
    return _eliminated("resultant", [p, q], variable, options)


@overload
def discriminant(p: str, variable: str, **options: Unpack[TextOptions]) -> Result: ...
@overload
def discriminant(p: Any, variable: Any, **options: Unpack[TextOptions]) -> Any: ...
def discriminant(p: Any, variable: Any, **options: Unpack[TextOptions]) -> Any:
    """The discriminant of a polynomial in `variable`.

    >>> print(discriminant("x^3 + p*x + q", "x"))
    -4*p^3 - 27*q^2
    """
    return _eliminated("discriminant", [p], variable, options)


def charpoly(matrix: Any, variable: Any = None, **options: Unpack[TextOptions]) -> Any:
    """det(`variable`·1 - `matrix`), as an expression. The default variable is called `lambda`, as in SymPy.

    It must not occur in the matrix.

    >>> from sympy import Matrix, symbols
    >>> a, t = symbols("a t")
    >>> charpoly(Matrix([[a, 1], [1, a]]), t)
    a**2 - 2*a*t + t**2 - 1
    >>> print(charpoly("{{0, 1}, {a, 0}}", "t"))
    -a + t^2
    """
    if isinstance(matrix, str):
        strings = Strings(dict(options))
        return _charpoly(strings, strings.whole(matrix), variable)
    rows = rows_of(matrix)
    reader = reader_of([matrix, rows, variable], options)
    return _charpoly(reader, reader.matrix(rows), variable) if rows else only(reader.run("1"))


def _charpoly(reader: Strings | Symbolic, matrix: str, variable: Any) -> Any:
    variable = "lambda" if variable is None else variable
    if isinstance(reader, Strings):
        is_taken = isinstance(variable, str) and bool(re.search(rf"(?<!\w){re.escape(variable)}(?!\w)", matrix))
    else:
        variable = sys.modules["sympy"].Symbol(variable) if isinstance(variable, str) else variable
        is_taken = not getattr(variable, "is_number", True) and reader.has(variable)
    if is_taken:
        raise InputError(f"the matrix has {variable} already; give another variable")
    return only(reader.run(f"charpoly({matrix}, {reader.expression(variable)})"))


@overload
def solve(equations: str, unknowns: str | Sequence[str], **options: Unpack[TextOptions]) -> dict[str, Result]: ...
@overload
def solve(equations: Any, unknowns: Any, **options: Unpack[TextOptions]) -> dict[Any, Any]: ...
def solve(equations: Any, unknowns: Any, **options: Unpack[TextOptions]) -> dict[Any, Any]:
    """The solution of linear equations, as a dict from unknowns to their values.

    An equation is `Eq(a, b)`, an expression that is zero, or a string such as `"a == b"`. Unknowns are
    eliminated in their order. Those that stay free are not among the keys, but may occur in the values.
    It raises `NoSolutionError` if the equations contradict each other. As with `sympy.linsolve`, what is
    assumed of an unknown does not filter the solution.

    >>> from sympy import Eq, symbols
    >>> a, x, y, z = symbols("a x y z")
    >>> solve([Eq(a * x + y, 1), x - y], [x, y])
    {x: 1/(a + 1), y: 1/(a + 1)}
    >>> solve([x + y + z, y - a], [x, y, z])
    {x: -a - z, y: a}
    >>> solve("x + y == a; x - y == b", "x, y")
    {'x': Result('1/2*a + 1/2*b'), 'y': Result('1/2*a - 1/2*b')}
    """
    if isinstance(equations, Iterable) and not isinstance(equations, str) and not is_symbolic(equations):
        equations = list(equations)
    if isinstance(unknowns, set | frozenset):
        unknowns = sorted(unknowns, key=str)
    elif not isinstance(unknowns, str):
        unknowns = unknowns.as_explicit() if hasattr(unknowns, "as_explicit") else unknowns
        is_many = isinstance(unknowns, Iterable) or getattr(unknowns, "is_Matrix", False)
        unknowns = list(unknowns) if is_many else [unknowns]
    reader = reader_of([equations, unknowns], options)
    if not isinstance(reader, Strings):
        from ._symbolic import flattened

        if isinstance(unknowns, str):
            raise TypeError("the unknowns of SymPy equations must be SymPy symbols")
        return reader.solve(flattened(equations), unknowns)
    if not isinstance(equations, str):
        if not all(isinstance(equation, str) for equation in equations):
            raise TypeError("expected equations as strings or as SymPy objects")
        equations = "\n;".join(equations)
    return reader.solve(equations, names(unknowns))
