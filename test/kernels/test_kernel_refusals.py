"""What would change its meaning when compiled is refused, at the line that is marked `# here`."""

import re
from textwrap import dedent, indent

import pytest

from support.installs import ROOT
from support.kernel_samples import OTHER, marked_line, write_sample

pytestmark = pytest.mark.slow

IMPORT_OTHER = "from capax_kinematics.ik.other import one\n"
ONE = "\n@kernel\ndef one() -> int:\n    return 1\n"


@pytest.fixture
def joiner(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "cmake")
    import joiner

    return joiner


@pytest.fixture
def refused(joiner, tmp_path):
    def check(reason, sample, other=""):
        write_sample(tmp_path, sample, other + ONE)
        with pytest.raises(joiner.Refusal) as refusal:
            joiner.join(tmp_path)
        place = re.escape(marked_line(tmp_path, "here"))
        assert re.search(rf"(?m)^{place}: .*{reason}", str(refusal.value))

    return check


@pytest.mark.parametrize(
    ("sample", "other"),
    [
        ("TILT: Final = 40  # here", "TILT: Final = 6"),
        ("def _value(): ...  # here", "def _value(): ..."),
        ("class Bend: ...  # here", "class Bend(NamedTuple):\n    x: float"),
        ("SOLVED = 'yes'  # here", "SOLVED: Final = 1"),
        ("from operator import add  # here", "from numpy import add"),
        ("import numbers as np  # here", "import numpy as np"),
    ],
)
def test_a_name_that_another_file_has(refused, sample, other):
    refused(f"is taken, by {OTHER}:3", IMPORT_OTHER + sample, other)


@pytest.mark.parametrize(
    ("sample", "reason"),
    [
        ("def sin(x): ...  # here", "taken, by the primitives"),
        ("def make_complex(): ...  # here", "taken, by the primitives"),
        ("def min(x): ...  # here", "taken, by Python's built-ins"),
        ("from numpy import sqrt  # here", "taken, by the primitives"),
        ("A: Final = 1\nA: Final = 2  # here", "is taken"),
        ("def f(TILT): ...  # here", f"TILT hides the TILT of {OTHER}:3"),
        ("def f():\n    TILT = 2  # here", "TILT hides"),
        ("def f():\n    for TILT in range(2): ...  # here", "TILT hides"),
        ("def f():\n    return [0 for TILT in range(2)]  # here", "TILT hides"),
        ("def f(abs): ...  # here", "abs hides"),
        ("def f(floor_quotient): ...  # here", "floor_quotient hides"),
        ("class Arm: ...\ndef f(Arm): ...  # here", "Arm hides"),
        ("def f():\n    return TILT  # here", "TILT is not imported"),
        ("def f():\n    return sqrt(2.0)  # here", "sqrt is not imported"),
    ],
)
def test_a_name_that_would_mean_something_else(refused, sample, reason):
    refused(reason, IMPORT_OTHER + sample, "TILT: Final = 6")


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("from math import acos", "math has no acos"),
        ("from math import sin as cos", "sin as cos"),
        ("import math", "from math import"),
        ("from __future__ import division", "has no division"),
        ("from capax_kinematics.kernels.primitives import _in_order", "has no _in_order"),
        ("from capax_kinematics.ik.other import one as unit", "one as unit"),
        ("from capax_kinematics.ik.other import two", "has no two"),
        ("from capax_kinematics.ik.other import *", "each name by itself"),
        ("from .other import one", "full name"),
        ("import capax_kinematics.ik.other", "from capax_kinematics.ik.other import"),
        ("from capax_kinematics.ik.missing import one", "there is no"),
        ("from capax_kinematics.kernels import COMPILED", "cannot import"),
        ("from capax_kinematics.model.joints import Joint", "cannot import"),
        ("def f():\n    from math import sqrt", "at the top"),
        ("if True:\n    from math import sqrt", "at the top"),
    ],
)
def test_an_import_that_joining_would_change(refused, line, reason):
    refused(reason, f"{line}  # here")


def test_files_that_import_each_other(refused):
    refused("in turn", IMPORT_OTHER, "from capax_kinematics.ik.solver import f  # here")


BASE = """
class Base:
    x: float
    @kernel
    def slow(self) -> None: ...
    @inline
    def fast(self) -> None: ...
class Sub(Base):
"""


@pytest.mark.parametrize(
    ("sample", "reason"),
    [
        ("def f(:  # here", "syntax"),
        ("A: Final = []  # here", "constant number"),
        ("A: Final = 1\nA += 1  # here", "only imports and definitions"),
        ("if True:  # here\n    A: Final = 1", "only imports and definitions"),
        ("class V(NamedTuple):\n    x: float = 1.0  # here", "no defaults"),
        ("class V(NamedTuple):\n    def f(self): ...  # here", "no methods"),
        ("class V(NamedTuple):\n    x: str  # here", "must be numbers"),
        ("@final\nclass V(NamedTuple):  # here\n    x: float", "no decorator"),
        ("@typed\nclass C: ...  # here", "no decorator but @final"),
        ("class C(dict): ...  # here", "one class of the kernels"),
        ("class C:\n    x: float = 1.0  # here", "no value"),
        ("class C:\n    x: Annotated[list[float], 'n']  # here", "constant size"),
        ("class C:\n    x: Annotated[list[str], 3]  # here", "items that are numbers"),
        (BASE + "    x: float  # here", "declares x already"),
        (BASE + "    def slow(self): ...  # here", "keep the mark"),
        (BASE + "    @inline\n    def fast(self) -> None: ...  # here", "not @inline"),
        ("@final\n@kernel\ndef f() -> None: ...  # here", "can have one of"),
        ("@inline\ndef f() -> None: ...  # here", "for methods"),
        ("def f(*, x: int): ...  # here", "ordinary arguments"),
        ("def f(x: 'float'): ...  # here", "in quotes"),
        ("def f(x: Annotated[list[float], 3]): ...  # here", "as Floats"),
        ("@kernel\ndef f(x) -> None: ...  # here", "argument x"),
        ("@kernel\ndef f() -> tuple[int, int]: ...  # here", "must return"),
        ("@kernel\ndef f(): ...  # here", "must return"),
        ("def f():\n    global a  # here", "no global"),
        ("def f():\n    def g(): ...  # here", "no definition"),
        ("def f():\n    A: Final = 1  # here", "top of the file"),
        ("def f():\n    with nogil:\n        assert False  # here", "Assert needs Python"),
    ],
)
def test_a_definition_that_cython_would_read_differently(refused, sample, reason):
    refused(reason, sample)


METHOD = """
TILT: Final = 40
NOTHING: Final = -1
class V(NamedTuple):
    x: float
@kernel
def use(values: Floats) -> None: ...
class C:
    hint: Annotated[list[float], 7]
    spare: Annotated[list[float], 7]
    free: Annotated[list[int], 7]
    name: Any
    @kernel
    def f(self, i: int, x: float, v: V, q: Floats) -> None:
"""


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("x = self.hint[TILT]", "index 40 is outside an array of 7"),
        ("x = self.hint[7]", "index 7 is outside"),
        ("x = self.hint[NOTHING]", "negative index"),
        ("x = q[-i]", "negative index"),
        ("use(q[1:])", "no slices"),
        ("x = v[0]", "only an array"),
        ("x = self.name[0]", "only an array"),
        ("self.spare = self.hint", "new list"),
        ("self.spare = self.hint = [0.0] * 7", "new list"),
        ("self.hint += [0.0]", "new list"),
        ("use(self.free)", "pass it as Floats"),
        ("use(q + 1)", "address"),
        ("i = q == q", "addresses"),
        ("self.other = x", "C does not declare other"),
        ("v.x = x", "cannot change a part"),
        ("i = x is None", "no identity"),
        ("x = x ** 2", "pow"),
        ("x **= 2", "pow"),
        ("i = 1 << i", "overflows"),
        ("x = x % 2", "known to be int"),
        ("i = i // 0.5", "known to be int"),
        ("x = i / 2", "drops the fraction"),
        ("k = 1\nk /= 2", "drops the fraction"),
        ("i //= 2", "Python's rounding"),
        ("i = abs(i)", "must be a float"),
        ("raise ValueError", "Raise needs Python"),
        ("assert i > 0", "Assert needs Python"),
        ("if i:\n    y = 1.0\nx = y", "y may have no value"),
        ("for k in range(i):\n    y = 1.0\nx = y", "y may have no value"),
        ("for k in range(i):\n    pass\ni = k", "k may have no value"),
        ("while i:\n    y = 1.0\nx = y", "y may have no value"),
        ("y: float\ny += x", "y may have no value"),
    ],
)
def test_code_that_c_would_run_differently(refused, body, reason):
    refused(reason, METHOD + indent(body, " " * 8) + "  # here")


def test_what_only_looks_like_those_is_accepted(joiner, tmp_path):
    body = """
        if i > 0:
            y = self.hint[6]
        elif i < 0:
            return
        else:
            y = q[TILT]
        one = abs(y - i)
        self.hint[-i + 6] = one + i // 2 % 3
        use(self.spare)
    """
    sample = IMPORT_OTHER + "import numpy as np\n" + METHOD + indent(dedent(body), " " * 8)
    assert "def one()" in joiner.join(write_sample(tmp_path, sample, "import numpy as np" + ONE))
