"""Python functions as black boxes, and what happens during long work."""

import os
import signal
import threading
import time

import numpy
import pyrks
import pytest

WANTED = pyrks.cancel("(x + 2*y)^6/(x - y)")
LONG_WORK = "det({" + ",".join("{" + ",".join(f"x{abs(i - j)}" for j in range(17)) + "}" for i in range(17)) + "})"


def quotient(p, x, y):
    return None if x % 5 == 0 else pow(x + 2 * y, 6, p) * pow(x - y, -1, p)


def test_declined_points_sequences_and_moduli():
    assert pyrks.interpolate(quotient, "x y") == WANTED
    assert pyrks.interpolate(lambda p, x: (x, -1, 0), "x") == [pyrks.cancel("x"), -1, 0]
    assert pyrks.interpolate(quotient, "x y", modulus=2**61 - 1) == pyrks.cancel(WANTED, modulus=2**61 - 1)


def test_a_seed_fixes_the_points():
    def points(**options):
        seen = []
        pyrks.interpolate(lambda *point: seen.append(point) or quotient(*point), "x y", **options)
        return sorted(seen)

    assert points(seed=1, threads=1) == points(seed=1, threads=3) != points(seed=2)


def test_arrays():
    sizes = []

    def batched(p, x, y):
        sizes.append(len(x))
        return [numpy.ma.masked_where(x % 7 == 0, (x + y + 1) ** 12 % p), 5]

    assert pyrks.interpolate(batched, "x y", batched=True) == [pyrks.cancel("(x + y + 1)^12"), 5]
    assert sum(sizes) > 4 * len(sizes)

    def negated(p, x):
        assert x.dtype == numpy.uint64
        return numpy.uint64(p) - x

    assert str(pyrks.interpolate(negated, "x", batched=True, dtype=numpy.uint64)) == "-x"


def test_arithmetic_that_overflows_for_wide_primes_is_named():
    with pytest.raises(pyrks.InterpolationError, match="overflow"):
        pyrks.interpolate(lambda p, x: x + (p >> 63), "x", seed=1)


def test_an_exception_comes_back_unchanged_and_the_checkpoint_keeps_the_work(tmp_path):
    mine = KeyError("mine")
    calls = []

    def breaking(p, x, y):
        calls.append(threading.current_thread())
        if len(calls) == 30:
            raise mine
        return quotient(p, x, y)

    with pytest.raises(KeyError) as caught:
        pyrks.interpolate(breaking, "x y", checkpoint=tmp_path / "run.rks", seed=1)
    assert caught.value is mine
    resumed = pyrks.interpolate(breaking, "x y", checkpoint=tmp_path / "run.rks")
    assert resumed == WANTED and resumed.report.checkpoint_hits >= 25
    assert set(calls) == {threading.current_thread()}
    with pytest.raises(pyrks.CheckpointError):
        pyrks.interpolate(lambda p, x, y: x, "x y", checkpoint=tmp_path / "run.rks")


@pytest.mark.parametrize(
    ("function", "options", "error"),
    [
        (lambda p, x: x / 2, {}, pyrks.InexactError),
        (lambda p, x: "1", {}, TypeError),
        (lambda p, x: None, {}, pyrks.InterpolationError),
        (lambda p, x: [x] * (1 + x % 2), {}, pyrks.InputError),
        (lambda p, x: pow(x + 1, 500, p), {"max_probes": 50}, pyrks.LimitError),
        (lambda p, x: x >> 1, {"max_probes": 20_000}, pyrks.Error),
    ],
)
def test_bad_functions(function, options, error):
    with pytest.raises(error):
        pyrks.interpolate(function, "x", seed=1, **options)


def test_a_function_may_call_pyrks():
    assert str(pyrks.interpolate(lambda p, x: pyrks.det([[x, 1], [1, x]])(), "x")) == "x^2 - 1"


def test_another_thread_runs_during_work_and_its_interrupt_ends_that():
    is_working = threading.Event()

    def interrupt():
        is_working.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        pyrks.cancel(LONG_WORK, threads=1, progress=lambda *_: is_working.set())


def test_progress_is_shown_and_erased(capsys):
    def slow(p, x):
        time.sleep(0.03)
        return x

    pyrks.interpolate(slow, "x", progress=True)
    shown = capsys.readouterr().err
    assert ": " in shown and shown.endswith(" \r")


def test_answers_of_the_wrong_kind_are_refused():
    with pytest.raises(TypeError, match="not dict"):
        pyrks.interpolate(lambda p, x: {1: x}, "x")
    with pytest.raises(pyrks.InputError, match="as an array"):
        pyrks.interpolate(lambda p, x: [value * value for value in x], "x", batched=True)
    with pytest.raises(pyrks.InputError, match="uint64"):
        pyrks.interpolate(lambda p, x: x, "x", batched=True, dtype=numpy.int64)


@pytest.mark.parametrize("batched", [False, True])
def test_a_selective_function_is_asked_for_fewer_outputs(batched):
    asked = []

    def table(p, x, y, wanted):
        asked.append(wanted)
        inverse = numpy.vectorize(lambda a: pow(a, -1, p), otypes=[object])
        below = inverse(x - y) if batched else pow(x - y, -1, p)
        return [(x + y + k) ** (20 if k == 3 else 1) * below for k in wanted or range(12)]

    found = pyrks.interpolate(table, "x y", selective=True, batched=batched)
    assert found == [pyrks.cancel(f"(x + y + {k})^{20 if k == 3 else 1}/(x - y)") for k in range(12)]
    assert asked[0] is None
    assert [3] in asked
