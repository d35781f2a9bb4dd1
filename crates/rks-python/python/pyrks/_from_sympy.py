"""SymPy expressions as text, with a name for each shared part.

Whatever is not a sum, a product, an integer power or a rational number becomes a variable: an *atom*.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import sympy
from sympy.polys.polyutils import _sort_gens

from . import _core
from ._result import Result
from .errors import InexactError, InputError

# A longer part gets a definition, so that the text grows with the distinct parts alone.
_INLINED = 60
_NOT_FINITE = (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan)
_ELEMENTARY = tuple(
    getattr(sympy, name) for name in ("sin", "cos", "tan", "cot", "sec", "csc", "exp", "sinh", "cosh", "tanh")
)
_REMEDY = "make it exact first, as with sympy.nsimplify(expression, rational=True)"


def exact(value: Any) -> Any:
    """The value as a SymPy expression. Strings are not guessed at."""
    if isinstance(value, Result):
        return value.to_sympy()
    if isinstance(value, sympy.Poly):
        if value.domain.is_FiniteField:
            raise InputError("a Poly over a finite field is not supported; give its expression and the modulus")
        return value.as_expr()
    if isinstance(value, sympy.Expr):
        return value
    if isinstance(value, numbers.Rational):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Number):
        raise InexactError(f"{value!r} is not exact; {_REMEDY}")
    if isinstance(value, str):
        raise TypeError(f"the string {value!r} stands among SymPy objects; make it one too")
    raise TypeError(f"expected a SymPy expression, not {type(value).__name__}")


def operands(node: Any) -> tuple[Any, ...]:
    """The parts of a sum, a product or an integer power. Other nodes have none."""
    if node.is_Add or node.is_Mul:
        return tuple(node.args)
    return (node.base,) if node.is_Pow and node.exp.is_Integer else ()


def bottom_up(root: Any, known: dict[int, Any]) -> Iterator[Any]:
    """Each node whose `id` is not in `known`, after its operands. The caller must then put it there.

    Nodes go by identity, since hashing a deep one would overflow the stack.
    """
    stack = [root]
    while stack:
        node = stack[-1]
        waiting = [] if id(node) in known else [part for part in operands(node) if id(part) not in known]
        if waiting:
            stack.extend(waiting)
        elif id(stack.pop()) not in known:
            yield node


def as_power(node: Any) -> tuple[Any, int]:
    """An atom and its integer power, as SymPy's polynomials have it: exp(2*t) is exp(t) squared."""
    if node.is_Symbol or node is sympy.I:
        return node, 1
    base, exponent = node.as_base_exp()
    coefficient, rest = exponent.as_coeff_Mul(rational=True)
    if coefficient.p == 1:
        return node, 1
    return base ** (rest / coefficient.q), int(coefficient.p)


class Translator:
    """Collects the definitions and the atoms of one call."""

    def __init__(self, is_angle: Callable[[Any], bool] | None = None) -> None:
        """With `is_angle`, which tells what may be an angle, it writes the functions whose relations are known."""
        self.names: dict[Any, str] = {}
        # The atoms that the text has as calls, and not as variables.
        self.calls: list[Any] = []
        self.has_determinants = False
        self._is_angle = is_angle
        self.roots: list[Any] = []
        self.divides = False
        self._texts: dict[int, str] = {}
        self._definitions: list[str] = []

    def name(self, atom: Any) -> str:
        if atom not in self.names:
            if not atom.is_Symbol:
                _check_atom(atom)
            if not atom.is_commutative:
                raise InputError(f"{atom} does not commute, which is not supported")
            self.names[atom] = f"v_{len(self.names)}"
        return self.names[atom]

    def expression(self, root: Any) -> str:
        """The text of an operand, which may use the definitions so far."""
        self.roots.append(root)
        texts = self._texts
        for node in bottom_up(root, texts):
            text = self._text(node)
            if len(text) > _INLINED and not node.is_Rational:
                name = f"t_{len(self._definitions)}"
                self._definitions.append(f"{name} := {text};\n")
                text = name
            texts[id(node)] = text
        return texts[id(root)]

    def _text(self, node: Any) -> str:
        parts = [self._texts[id(part)] for part in operands(node)]
        if parts and not node.is_commutative:
            raise InputError("an expression does not commute, which is not supported")
        if node.is_Add:
            return f"({' + '.join(parts)})"
        if node.is_Mul:
            return "*".join(parts)
        if parts:
            self.divides |= node.exp.p < 0
            return f"({parts[0]})^({_core.digits(node.exp.p)})"
        if node.is_Rational:
            return f"({_core.digits(node.p)}" + (")" if node.q == 1 else f"/{_core.digits(node.q)})")
        atom, power = as_power(node)
        self.divides |= power < 0
        if operands(atom) or atom.is_Rational:
            return f"({self.expression(atom)})^({power})"
        text = self._call(atom) or self.name(atom)
        return text if power == 1 else f"{text}^({power})"

    def matrix(self, rows: Iterable[Iterable[Any]]) -> str:
        return (
            "{" + ",".join("{" + ",".join(self.expression(exact(entry)) for entry in row) + "}" for row in rows) + "}"
        )

    def _call(self, atom: Any) -> str | None:
        """The atom as a call that the native part evaluates, if it is one."""
        if self.has_determinants and isinstance(atom, sympy.Determinant) and sympy.S(atom.arg.rows).is_Integer:
            text = f"det({self.matrix(atom.arg.as_explicit().tolist() or [[1]])})"
        elif self._is_angle is None:
            return None
        elif atom.is_Pow and atom.base.is_Rational and atom.exp == sympy.S.Half:
            text = f"sqrt{self._text(atom.base)}"
        elif isinstance(atom, _ELEMENTARY):
            multiples = sympy.expand_mul(atom.args[0]).as_coefficients_dict().items()
            if not all(
                count.is_Integer and not angle.is_number and self._is_angle(angle) for angle, count in multiples
            ):
                return None
            text = f"{atom.func.__name__}({'+'.join(f'({count})*{self.name(angle)}' for angle, count in multiples)})"
        else:
            return None
        self.calls.append(atom)
        return text

    def atom(self, name: str) -> Any:
        """What a variable of a result stands for, if it is a call."""
        function, argument = name[:-1].split("(")
        atom_of = {name: atom for atom, name in self.names.items()}
        return getattr(sympy, function)(atom_of[argument] if argument in atom_of else sympy.Integer(argument))

    def text(self, statements: str) -> str:
        return "".join(self._definitions) + statements

    def atoms(self) -> list[Any]:
        """In the order of SymPy's generators, which decides the signs of a result."""
        return list(_sort_gens(list(self.names))) if self.names else []


def _check_atom(atom: Any) -> None:
    if atom.has(sympy.Float):
        raise InexactError(f"{atom} has a float; {_REMEDY}")
    if not isinstance(atom, sympy.Expr) or atom in _NOT_FINITE or atom.is_Order or atom.is_Matrix:
        raise InputError(f"{atom} is not a finite scalar")
    if isinstance(atom, sympy.AccumBounds):
        raise InputError(f"{atom} is not a single value")
