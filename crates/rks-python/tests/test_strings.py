"""Strings in, and the light result out."""

import multiprocessing
import pickle
import subprocess
import sys
from fractions import Fraction

import flint
import numpy
import pyrks
import pytest
import sympy

QUOTIENT = "(x^2 + y/3)/(2*y*(x - 1)^2)"


def test_nothing_else_is_imported():
    script = (
        "import pyrks, sys; print(pyrks.det('{{a, b}, {c, d}}'), pyrks.interpolate(lambda p, x: x * x, 'x'),"
        "{'sympy', 'numpy', 'flint'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "a*d - b*c x^2 set()\n"


def test_text_and_pickles_read_back():
    for result in (pyrks.cancel(QUOTIENT), pyrks.cancel("10^5000*x"), pyrks.cancel(QUOTIENT, modulus=101)):
        assert pyrks.cancel(str(result), modulus=result.modulus) == result
        restored = pickle.loads(pickle.dumps(result))
        assert (restored, hash(restored), restored.report) == (result, hash(result), result.report)


def test_evaluation():
    result = pyrks.cancel(QUOTIENT)
    assert result(2, 3) == result(x=2, y=3) == Fraction(5, 6)
    assert result(numpy.array([2, 3]), 3.0) == pytest.approx([5 / 6, 10 / 24])
    assert pyrks.cancel(QUOTIENT, modulus=101)(2, 3) == 5 * pow(6, -1, 101) % 101
    assert pyrks.cancel("(x + I)^2", imaginary="I")(1) == 2j
    with pytest.raises(ZeroDivisionError):
        result(1, 1)
    with pytest.raises(TypeError, match="x, y"):
        result(1)


def test_conversions_and_factors():
    result = pyrks.cancel(QUOTIENT)
    assert result.to_sympy() == sympy.cancel(sympy.sympify(QUOTIENT))
    x, y = flint.fmpq_mpoly_ctx.get(["x", "y"], "lex").gens()
    assert result.to_flint() == (x**2 / 2 + y / 6, y * (x - 1) ** 2)
    assert {(str(factor), power) for factor, power in result.factors()} == {("y", 1), ("x - 1", 2)}
    assert result._repr_latex_() == r"$\frac{\frac{1}{2} x^{2} + \frac{1}{6} y}{x^{2} y - 2 x y + y}$"


def test_a_large_result_describes_itself():
    result = pyrks.cancel("(x + y + z + 1)^20")
    assert repr(result) == "<Result of 1,771 terms in 3 variables>"
    assert result._repr_latex_() is None


def test_every_operation():
    assert str(pyrks.gcd("x^2 - 1", "x^3 - 1", "x^4 - 1")) == "x - 1"
    assert str(pyrks.gcd("x^2 + 1", "x^2 - 5*x + 6", modulus=5)) == "x^2 + 1"
    assert str(pyrks.resultant("x - a", "x^2 - b", "x")) == "a^2 - b"
    assert pyrks.det(numpy.array([[1, 2], [3, 4]])) == -2
    assert pyrks.det("a,b\nc,d") == pyrks.det([["a", "b"], ["c", "d"]])
    assert pyrks.solve(["x + a*y = 1", "z = 0"], "x y z") == {"x": pyrks.cancel("1 - a*y"), "z": 0}


def test_a_doubtful_reading_warns():
    with pytest.warns(pyrks.ReadingWarning):
        pyrks.cancel("x^2^3")


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: pyrks.cancel("x +"), ValueError),
        (lambda: pyrks.cancel("x; y"), ValueError),
        (lambda: pyrks.det([["a), (b", "c"], ["d", "e"]]), ValueError),
        (lambda: pyrks.cancel("x", variables="y"), ValueError),
        (lambda: pyrks.cancel("x", modulus=6), ValueError),
        (lambda: pyrks.cancel("x", threads=0), ValueError),
        (lambda: pyrks.cancel("x", sed=1), TypeError),
        (lambda: pyrks.det([[0.5]]), TypeError),
        (lambda: pyrks.cancel("1/(x - x)"), ZeroDivisionError),
        (lambda: pyrks.inverse("{{a, a}, {b, b}}"), pyrks.SingularMatrixError),
        (lambda: pyrks.cancel("(x + y + z)^100", max_terms=100), pyrks.LimitError),
        (lambda: pyrks.cancel("x", checkpoint="/no/such/folder/run.rks"), OSError),
    ],
)
def test_errors(call, error):
    with pytest.raises(error):
        call()


@pytest.mark.parametrize("modulus", [None, 101])
def test_equality_does_not_depend_on_the_order_of_the_variables(modulus):
    result = pyrks.cancel("x/(2*x + 3*y)", modulus=modulus)
    assert result == pyrks.cancel("x/(2*x + 3*y)", variables="z y x", modulus=modulus)
    assert result != pyrks.cancel("y/(2*y + 3*x)", variables="y x", modulus=modulus)


def test_an_imaginary_unit_is_not_lost():
    unit = pyrks.cancel("I", imaginary="I")
    assert pyrks.det([[unit, 0], [0, unit]], imaginary="I") == -1
    with pytest.raises(pyrks.InputError, match="imaginary"):
        pyrks.det([[unit, 0], [0, unit]])


def test_help_describes_every_option():
    for name in pyrks.Options.__annotations__:
        assert f"{name}: " in pyrks.Options.__doc__


@pytest.mark.skipif(sys.platform != "linux", reason="it needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_unpickles_after_its_parent():
    stored = pickle.dumps(pyrks.cancel("(1 + p + q + r)^70", seed=1))
    pickle.loads(stored)
    child = multiprocessing.get_context("fork").Process(target=pickle.loads, args=(stored,), daemon=True)
    child.start()
    child.join(120)
    assert child.exitcode == 0


def test_a_generator_is_no_silent_operand_of_a_gcd():
    x = sympy.Symbol("x")
    with pytest.warns(pyrks.ReadingWarning, match="generator"):
        assert pyrks.gcd(x**2 + x, x**2 - x, x) == x
    with pytest.warns(pyrks.ReadingWarning, match="generator"):
        assert str(pyrks.gcd("x^2 - 1", "x - 1", "x")) == "1"
