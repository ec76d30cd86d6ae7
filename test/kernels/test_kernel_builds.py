"""Samples through the real setup.py: C computes what Python does, and a fault is never quiet."""

import pytest

from support.kernel_samples import add_packaging, build, marked_line, python_in, write_sample

pytestmark = pytest.mark.slow

SAMPLE = """
import numpy as np

ROUNDED_DOWN: Final = -7 // 2
HALF: Final = 1 / 2
MINUS: Final = -2


@kernel
def count_to(n: int) -> float:
    total = 0
    passed: int = 0
    for i in range(n):
        total += 0.5
        passed += i > 0
    return total + passed


def arithmetic(a: int, b: int) -> Any:
    quotients = a // b, a % b, float(a) / b, a >> 1, ROUNDED_DOWN, HALF
    return quotients, a - MINUS, count_to(a), [a, b][a - a - 1]


@kernel
def read(values: Floats, i: int) -> float:
    return values[i]  # pointer


@final
class Buffers:
    first: Annotated[list[float], 7]
    second: Annotated[list[float], 7]

    def __init__(self) -> None:
        self.first, self.second = [1.0] * 7, [2.0] * 7

    @kernel
    def put(self, i: int) -> None:
        self.first[i] += 1.0  # array

    def array(self, i: int) -> None:
        self.put(i)

    def passed_on(self, i: int) -> float:
        return read(self.first, i)

    def numpy(self, i: int) -> float:
        values = np.zeros(10)
        return read(tail(floats(values), 3), i)
"""
ARITHMETIC = """
from capax_kinematics._compiled import arithmetic as compiled
from capax_kinematics.ik.solver import arithmetic as plain
for a in range(-7, 8):
    for b in (-3, -2, -1, 1, 2, 3):
        assert compiled(a, b) == plain(a, b), (a, b, compiled(a, b), plain(a, b))
"""


def sample_in(folder, text):
    return add_packaging(write_sample(folder, text))


def is_compiled(root):
    return any(root.glob("capax_kinematics/_compiled.*"))


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    root = sample_in(tmp_path_factory.mktemp("checked"), SAMPLE)
    done = build(root, CAPAX_CHECK_BOUNDS="1")
    assert done.returncode == 0, done.stdout
    if not is_compiled(root):
        pytest.skip("no C compiler works")
    return root


def test_integer_arithmetic_is_pythons(checked):
    done = python_in(checked, "-c", ARITHMETIC)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("index", [-1, 7])
@pytest.mark.parametrize(
    ("method", "mark"), [("array", "array"), ("passed_on", "pointer"), ("numpy", "pointer")]
)
def test_the_checked_build_stops_at_an_overrun(checked, method, mark, index):
    code = f"""
from capax_kinematics._compiled import Buffers
for i in range(7):
    Buffers().{method}(i)
print("0 to 6 pass", flush=True)
Buffers().{method}({index})
"""
    done = python_in(checked, "-c", code)
    assert done.returncode != 0
    place = marked_line(checked, mark)
    assert f"0 to 6 pass\n{place}: index {index} is outside an array of 7." in done.stdout


@pytest.mark.parametrize("compiler", [{}, {"CC": "false"}])
def test_a_refusal_fails_the_build_even_with_no_compiler(tmp_path, compiler):
    done = build(sample_in(tmp_path, "from math import acos  # here"), **compiler)
    assert done.returncode != 0
    assert f"{marked_line(tmp_path, 'here')}: compiled, math has no acos" in done.stdout


@pytest.mark.usefixtures("checked")
def test_what_cython_refuses_fails_the_build_with_its_line(tmp_path):
    done = build(sample_in(tmp_path, "@kernel\ndef f(x: float) -> int:\n    return x  # here"))
    assert done.returncode != 0
    assert f"return x  # {marked_line(tmp_path, 'here')}" in done.stdout


@pytest.mark.usefixtures("checked")
def test_what_a_working_c_compiler_refuses_fails_the_build(tmp_path):
    with (sample_in(tmp_path, "") / "capax_kinematics/kernels/primitives.pxi").open("a") as pxi:
        pxi.write('\ncdef extern from "no_such_header.h":\n    pass\n')
    done = build(tmp_path)
    assert done.returncode != 0
    assert "no_such_header.h" in done.stdout


def test_with_no_compiler_sound_kernels_stay_plain(tmp_path):
    done = build(sample_in(tmp_path, SAMPLE), CC="false")
    assert done.returncode == 0, done.stdout
    assert not is_compiled(tmp_path)
