"""SymPy objects as input. This module is imported only once SymPy has been."""

from __future__ import annotations

import dataclasses
import re
import warnings
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import sympy

from . import _core, _job
from ._from_sympy import Translator, as_power, exact
from ._options import checked
from ._relations import Guard, related
from ._to_sympy import Builder
from .errors import Error, InputError, NoSolutionError, ReadingWarning


class Symbolic:
    """One call on SymPy objects."""

    def __init__(self, options: dict[str, Any]) -> None:
        for name in options.keys() & {"variables", "functions", "imaginary", "where"}:
            raise TypeError(f"{name!r} says how strings are read, and does not apply to SymPy objects")
        knows_relations = options.pop("relations", None)
        self._settings = checked(options)
        self._translator = Translator((lambda atom: not related([atom])) if knows_relations else None)
        self._rows: list[list[Any]] = []
        # The polynomials whose degrees in one variable the result rests on.
        self._eliminations: list[tuple[Any, Any]] = []

    def expression(self, value: Any) -> str:
        return self._translator.expression(exact(value))

    def matrix(self, rows: Sequence[Sequence[Any]]) -> str:
        self._rows = [list(map(exact, row)) for row in rows]
        return self._translator.matrix(self._rows)

    def evaluate_determinants(self) -> None:
        self._translator.has_determinants = True

    def variable(self, variable: Any, polynomials: Iterable[Any]) -> str:
        """The name of a variable that is eliminated from these polynomials, which have been translated."""
        name = self._unknown(variable, "polynomial")
        self._eliminations += [(exact(polynomial), variable) for polynomial in polynomials]
        return name

    def has(self, variable: Any) -> bool:
        """Whether it occurs in what has been translated."""
        return any(atom.has(variable) for atom in self._translator.names)

    def _unknown(self, unknown: Any, kind: str, others: Collection[Any] = ()) -> str:
        if (
            not isinstance(unknown, sympy.Expr)
            or unknown.is_number
            or unknown.is_Add
            or unknown.is_Mul
            or unknown.is_Pow
            or as_power(unknown) != (unknown, 1)
        ):
            raise InputError(f"{unknown} cannot be a variable; replace it by a symbol")
        for atom in self._translator.names:
            # A function and its derivatives are independent unknowns.
            is_independent = atom.is_Symbol or atom == unknown or (atom.is_Derivative and atom in others)
            if not is_independent and atom.has(unknown):
                raise InputError(f"this is not {kind} in {unknown}: it has {atom}")
        return self._translator.name(unknown)

    def _outcome(
        self, text: str, purpose: _job.Purpose, unknowns: Sequence[Any] = ()
    ) -> tuple[_core.Outcome, list[Any]]:
        """The outcome, and the atom of each of its variables."""
        translator = self._translator
        names = translator.names
        excluded = set(unknowns)
        atoms = [atom for atom in translator.atoms() if atom not in excluded]
        if self._settings.modulus is not None and related(atoms):
            raise InputError(f"{related(atoms)[0]} has no meaning modulo a prime")
        variables = [names[atom] for atom in atoms]
        job = _job.Text(
            translator.text(text), purpose, variables, [], names.get(sympy.I), [names[unknown] for unknown in unknowns]
        )
        try:
            outcome = _job.run(job, self._settings)
        except Error as error:
            # The user has never seen our text.
            atom_of = {name: atom for atom, name in names.items()}
            message = re.sub(r"^line \d+, column \d+: ", "", str(error))
            raise type(error)(re.sub(r"\bv_\d+\b", lambda name: str(atom_of[name[0]]), message)) from None
        calls = [translator.atom(name) for name in outcome.variables[len(atoms) :]]
        translator.calls += calls
        return outcome, atoms + calls

    def _guard(self, unknowns: Sequence[Any] = ()) -> Guard | None:
        """It has checked the input's divisors. There is none if the atoms are independent."""
        atoms = list(self._translator.names)
        if not related(atom for atom in atoms if atom not in unknowns):
            return None
        guard = Guard(list(dict.fromkeys(atoms + self._translator.calls)), unknowns)
        for root in self._translator.roots:
            guard.form(root)
        return guard

    def run(self, text: str, purpose: _job.Purpose = "values") -> list[Any]:
        outcome, atoms = self._outcome(text, purpose)
        results = outcome.results
        divides = self._translator.divides or not all(result.is_polynomial for result in results)
        guard = self._guard() if divides or self._eliminations or purpose == "minor" else None
        if purpose == "minor":
            if guard:
                guard.require(guard.value(results[0].terms(), atoms), "the minor")
            # The place in the note is one in our own text.
            warnings.warn(outcome.notes[-1].split(": ", 1)[1], ReadingWarning, stacklevel=3)
        if guard:
            guard.require_denominators(results, atoms, "the determinant" if purpose == "inverse" else "a denominator")
            for polynomial, variable in self._eliminations:
                self._require_degree(guard, polynomial, variable)
        return list(map(Builder(atoms).quotient, results))

    def factor(self, text: str) -> list[Any]:
        outcome, atoms = self._outcome(text, "factor")
        if self._translator.divides:
            self._guard()
        factors = list(map(Builder(atoms).polynomial, outcome.results))
        return [_product(unit, powers) for unit, powers in _job.in_products(factors, outcome)]

    def rank(self, text: str) -> int:
        rank = _job.rank(self._outcome(text, "rank")[0])
        self._require_rank(rank)
        return rank

    def rows(self, text: str, purpose: _job.Purpose) -> list[list[Any]]:
        """Those of an echelon form, or the vectors of a basis."""
        outcome, atoms = self._outcome(text, purpose)
        rows = _job.in_rows(list(map(Builder(atoms).quotient, outcome.results)), outcome)
        filled = sum(any(entry != 0 for entry in row) for row in rows)
        if guard := self._require_rank(filled if purpose == "rref" else len(self._rows[0]) - filled):
            guard.require_denominators(outcome.results, atoms, "a pivot")
        return rows

    def _require_rank(self, rank: int) -> Guard | None:
        """Checks that no relation of the other atoms lowers the rank of the matrix."""
        unknowns = [sympy.Dummy() for _ in self._rows[0]]
        if not related(self._translator.names):
            return None
        guard = self._guard(unknowns)
        if guard:
            pairs = (zip(row, unknowns, strict=True) for row in self._rows)
            equations = [
                sympy.Add(*[sympy.Mul(*pair, evaluate=False) for pair in row], evaluate=False) for row in pairs
            ]
            guard.require_rank(equations, rank)
        return guard

    def _require_degree(self, guard: Guard, polynomial: Any, variable: Any) -> None:
        self._settings = dataclasses.replace(self._settings, checkpoint=None, terms=None, degree=None)
        outcome, atoms = self._outcome(self.expression(polynomial), "values")
        place = atoms.index(variable)
        terms = outcome.results[0].terms()
        degree = max((exponents[place] for _, exponents in terms), default=0)
        if terms:
            leading = [term for term in terms if term[1][place] == degree]
            guard.require(guard.value(leading, atoms), f"a leading coefficient in {variable}")

    def solve(self, equations: Iterable[Any], unknowns: Sequence[Any]) -> dict[Any, Any]:
        sides = [_difference(equation) for equation in equations]
        statements = [f"{self.expression(side)} == 0;" for side in sides]
        present = [unknown for unknown in dict.fromkeys(unknowns) if unknown in self._translator.names]
        for unknown in unknowns:
            self._unknown(unknown, "linear", unknowns)
        # The native part wants an unknown in its text, and this one is zero.
        anchor = sympy.Dummy()
        statements.append(f"{self._translator.name(anchor)} == 0;")
        everything = [*present, anchor]
        try:
            outcome, atoms = self._outcome("\n".join(statements), "solve", everything)
        except NoSolutionError as error:
            if guard := self._guard(everything):
                raise guard.failure(f"it seems that {error}") from None
            raise
        results = outcome.results
        if guard := self._guard(everything):
            guard.require_denominators(results, atoms, "a pivot")
            guard.require_rank(sides, outcome.rank - 1)

        unknown_of = {self._translator.names[unknown]: unknown for unknown in everything}
        terms: dict[Any, list[Any]] = {unknown_of[name]: [] for name in outcome.zero}
        builder = Builder(atoms)
        for (name, free), result in zip(outcome.entries, results, strict=True):
            coefficient = builder.quotient(result)
            terms.setdefault(unknown_of[name], []).append(coefficient * unknown_of[free] if free else coefficient)
        return {unknown: sympy.Add(*terms[unknown]) for unknown in present if unknown in terms}


def _product(unit: Any, powers: list[tuple[Any, int]]) -> Any:
    """As `sympy.factor` writes it, where a number is not multiplied into a lone sum."""
    product = sympy.Mul(*[factor**exponent for factor, exponent in powers])
    return sympy.Mul(unit, product, evaluate=False) if product.is_Add and abs(unit) != 1 else unit * product


def _difference(equation: Any) -> Any:
    """What is zero if the equation holds."""
    if isinstance(equation, sympy.Equality):
        left, right = exact(equation.lhs), exact(equation.rhs)
        return sympy.Add(left, sympy.Mul(-1, right, evaluate=False), evaluate=False)
    if equation is sympy.true:
        return sympy.S.Zero
    if equation is sympy.false:
        return sympy.S.One
    if isinstance(equation, bool):
        raise TypeError("`==` compares SymPy expressions; write an equation as sympy.Eq(a, b), or as a - b")
    return exact(equation)


def flattened(equations: Any) -> list[Any]:
    """The scalar equations in one, in a matrix, or in a list of those."""
    if isinstance(equations, sympy.Equality) and equations.lhs.is_Matrix:
        equations = equations.lhs - equations.rhs
    if isinstance(equations, sympy.MatrixExpr):
        return list(equations.as_explicit())
    if (
        isinstance(equations, Iterable)
        and not isinstance(equations, str | sympy.Expr)
        or getattr(equations, "is_Matrix", False)
    ):
        return [equation for part in equations for equation in flattened(part)]
    return [equations]
