import pyrks
import pytest
import sympy as sp

a, b, t, x, y = sp.symbols("a b t x y")


@pytest.mark.parametrize(
    "expression",
    [
        2 * x + 2,
        -x - 1,
        x / 2 + y / 3,
        (x**4 - y**4) / (2 * a**2 - 2),
        -6 * x**2 * (x - y) ** 3,
        sp.S(0),
        sp.sin(t) ** 2 - 1,
    ],
)
def test_factors_are_sympys(expression):
    assert pyrks.factor(sp.expand(expression)) == sp.factor(expression)


def test_a_determinant_is_factored_unevaluated():
    matrix = sp.Matrix(6, 6, lambda i, j: sp.Symbol(f"r{abs(i - j)}"))
    # The symmetry gives the two factors. SymPy's own search is random, and now and then takes many minutes here.
    even, odd = (sp.expand((matrix[:3, :3] + sign * matrix[:3, 3:][:, ::-1]).det()) for sign in (1, -1))
    assert pyrks.factor(sp.Determinant(matrix) / a) == even * odd / a


def test_a_string_gives_its_powers():
    unit, factors = pyrks.factor("3*x^2 + 3", modulus=5)
    assert (str(unit), sorted((str(factor), exponent) for factor, exponent in factors)) == (
        "3",
        [("x + 2", 1), ("x + 3", 1)],
    )


@pytest.mark.parametrize(
    "rows",
    [
        [[a, b, a + b], [a * x, b * x, (a + b) * x]],
        [[0, a], [0, 1 / b], [0, 0]],
        [[0, 0]],
        [[a, 1], [1, a]],
        sp.zeros(0, 2),
    ],
)
def test_echelon_forms_and_null_spaces_are_sympys(rows):
    matrix = sp.Matrix(rows)
    form, pivots = matrix.rref(simplify=True)
    assert pyrks.rank(matrix) == len(pivots)
    assert pyrks.rref(matrix) == (form.applyfunc(sp.cancel), pivots)
    assert pyrks.nullspace(matrix) == [vector.applyfunc(sp.cancel) for vector in matrix.nullspace(simplify=True)]


def test_ranks_respect_relations():
    angle = sp.Function("q")(t)
    assert pyrks.rank(sp.Matrix([[1 - sp.cos(angle), sp.sin(angle)], [sp.sin(angle), 1 + sp.cos(angle)]])) == 1
    assert pyrks.nullspace(sp.Matrix([[sp.sqrt(2), sp.sqrt(6)], [1, sp.sqrt(3)]])) == [sp.Matrix([-sp.sqrt(3), 1])]
    assert pyrks.rank(sp.Matrix([[sp.sqrt(x), sp.sin(t)], [1, sp.pi]])) == 2
    with pytest.raises(pyrks.HiddenRelationError):
        pyrks.rank(sp.Matrix([[sp.sqrt(x), x], [1, sp.sqrt(x)]]))


def test_the_normal_form_is_asked_for():
    expression = sp.sin(2 * t) * sp.tan(t) + sp.exp(a + b)
    assert pyrks.cancel(expression, relations=True) == 2 - 2 * sp.cos(t) ** 2 + sp.exp(a) * sp.exp(b)
    assert pyrks.cancel(expression).has(sp.tan(t))
    assert str(pyrks.cancel("r^3", where="r^2 = x")) == "r*x"


def test_a_maximal_minor_names_its_rows_and_columns():
    with pytest.warns(pyrks.ReadingWarning, match="the rows 1, 3 and the columns 2-3"):
        assert pyrks.maximal_minor(sp.Matrix([[0, a, b], [0, 2 * a, 2 * b], [0, 1, x]])) == a * x - b
    with pytest.warns(pyrks.ReadingWarning, match="the rows 1 and the columns 1"):
        assert str(pyrks.maximal_minor("{{sqrt(3)*x, 3}, {x, sqrt(3)}}")) == "sqrt(3)*x"
    with pytest.raises(pyrks.HiddenRelationError):
        pyrks.maximal_minor(sp.Matrix([[sp.sqrt(x), x], [1, sp.sqrt(x)]]))
