"""Ranks, echelon forms and null spaces. They hold for general values of the variables, and respect relations."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

from ._algebra import only, reader_of, rows_of
from ._options import TextOptions
from ._strings import Strings

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._symbolic import Symbolic


def _read(matrix: Any, options: TextOptions) -> tuple[Strings | Symbolic, str, tuple[int, int]]:
    """The reader, the text, and the shape. A matrix without entries has no text."""
    if isinstance(matrix, str):
        return Strings(dict(options)), matrix, (1, 1)
    rows = rows_of(matrix, is_square=False)
    reader = reader_of([matrix, rows], {**options, "relations": True})
    shape = getattr(matrix, "shape", (len(rows), len(rows[0]) if rows else 0))
    return reader, reader.matrix(rows) if all(shape) else "", shape


def _kind(matrix: Any) -> Any:
    sympy = sys.modules["sympy"]
    return type(matrix) if isinstance(matrix, sympy.MatrixBase) else sympy.Matrix


def rank(matrix: Any, **options: Unpack[TextOptions]) -> int:
    """The rank. Nothing is expanded to find it.

    >>> from sympy import Matrix, cos, sin, symbols
    >>> t = symbols("t")
    >>> rank(Matrix([[1 - cos(t), sin(t)], [sin(t), 1 + cos(t)]]))
    1
    """
    reader, text, shape = _read(matrix, options)
    return reader.rank(text) if all(shape) else 0


def rref(matrix: Any, **options: Unpack[TextOptions]) -> tuple[Any, tuple[int, ...]]:
    """The reduced row echelon form and its pivot columns. The form is a SymPy matrix, or else a list of rows.

    >>> rref("{{a, b}, {a*c, b*c}}")
    ([[Result('1'), Result('(b)/(a)')], [Result('0'), Result('0')]], (0,))
    """
    reader, text, shape = _read(matrix, options)
    rows: list[list[Any]] = reader.rows(text, "rref") if all(shape) else [[] for _ in range(shape[0])]
    # A row that is not zero has a 1 before any other entry, and it is cheap to tell a 0 from that.
    firsts = (next((column for column, entry in enumerate(row) if str(entry) != "0"), None) for row in rows)
    pivots = tuple(column for column in firsts if column is not None)
    if isinstance(reader, Strings):
        return rows, pivots
    return _kind(matrix)(*shape, [entry for row in rows for entry in row]), pivots


def nullspace(matrix: Any, **options: Unpack[TextOptions]) -> list[Any]:
    """SymPy's basis of the null space: for each free column, the vector with 1 there and 0 at the other free ones.

    The vectors are SymPy's columns, or else lists.

    >>> from sympy import Matrix, symbols
    >>> a, b = symbols("a b")
    >>> [list(vector) for vector in nullspace(Matrix([[a, b], [2 * a, 2 * b]]))]
    [[-b/a, 1]]
    """
    reader, text, shape = _read(matrix, options)
    if not shape[1]:
        return []
    vectors: list[list[Any]] = reader.rows(text or reader.matrix([[0] * shape[1]]), "nullspace")
    return vectors if isinstance(reader, Strings) else [_kind(matrix)(vector) for vector in vectors]


def maximal_minor(matrix: Any, **options: Unpack[TextOptions]) -> Any:
    """The determinant of the first independent rows and columns. A `ReadingWarning` names them."""
    reader, text, _ = _read(matrix, options)
    return only(reader.run(text or reader.matrix([[0]]), "minor"))
