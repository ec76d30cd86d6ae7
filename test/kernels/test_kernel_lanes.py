"""Each lane of a kernel's twin computes what the plain function does for that lane alone."""

import re

import pytest

from support.installs import ROOT
from support.kernel_samples import add_packaging, build, marked_line, python_in, write_sample

pytestmark = pytest.mark.slow

IMPORTS = """
from math import sqrt
import numpy as np
from capax_kinematics.kernels.primitives import (
    LANE_COUNT, Lanes, any_lane, lane_of, load_lanes, polar, store_lanes, vectorised, with_lane
)

class Pair(NamedTuple):
    x: float
    y: float
"""
SAMPLE = """
@kernel
def turned(p: Pair, radians: float, times: int) -> Pair:
    turn = polar(times * radians)
    return Pair(p.x * turn.real - p.y * turn.imag, p.x * turn.imag + p.y * turn.real)


@kernel
def formula(a: float, b: float) -> float:
    p = turned(Pair(2.0, b), a, 3)
    total = 0.0
    for i in range(3):
        earlier = total
        total += earlier / 2 + i * max(p.x, -p.y)
    chosen = 1.0 if a < b or (a > 0.0 and b > 0.0) else min(a, 0.25)
    return total + chosen + sqrt(abs(b)) + (1.0 if a < 0.0 else 0.0)


@vectorised
def run(values: Floats, groups: int, flags: Floats) -> None:
    for group in range(groups):
        a, b = load_lanes(values, group), load_lanes(values, groups + group)
        result: Lanes[float] = formula(a, b)
        store_lanes(values, group, with_lane(result, 0, lane_of(result, 0) + 0.0))
        flags[group] = 1.0 if any_lane(a > 9.0) else 0.0


def in_lanes(a: Any, b: Any) -> Any:
    values, flags = np.concatenate([a, b]), np.zeros(len(a) // LANE_COUNT)
    run(floats(values), len(flags), floats(flags))
    return values[: len(a)], flags
"""
COMPARE = """
import numpy as np
from capax_kinematics._compiled import in_lanes
from capax_kinematics.ik.solver import formula
a, b = np.random.default_rng(0).uniform(-10, 10, (2, 800))
a[:16] = [-0.0, 0.0, *(np.arange(-7, 7) * np.pi / 6)]
b[16:24] = a[16:24]
results, flags = in_lanes(a, b)
np.testing.assert_allclose(results, list(map(formula, a, b)), rtol=0, atol=1e-12)
assert flags.tolist() == (a.reshape(len(flags), -1) > 9).any(axis=1).tolist()
"""


@pytest.mark.parametrize("for_this_cpu", [True, False])
def test_each_lane_gets_the_plain_answer(tmp_path, for_this_cpu):
    root = add_packaging(write_sample(tmp_path, IMPORTS + SAMPLE))
    done = build(root, CAPAX_CHECK_BOUNDS=str(int(not for_this_cpu)))
    assert done.returncode == 0, done.stdout
    if not any(root.glob("capax_kinematics/_compiled.*")):
        pytest.skip("no C compiler works")
    done = python_in(root, "-c", COMPARE)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("if a < 0.0:  # here\n        return a", "cannot branch"),
        ("while a:  # here\n        return a", "cannot branch"),
        ("a = a if a <= 0.0 else 1.0  # here", "made of <, >"),
        ("p = Pair(a, a) if a < 0.0 else Pair(0.0, a)  # here", "only between floats"),
        ("a = a % 2.0  # here", "operators of lanes"),
        ("values[0] = a  # here", "where one value is needed"),
        ("a = nearest_whole(a)  # here", "where one value is needed"),
        ("turn = polar(a) * polar(a)  # here", "for floats alone"),
        ("a = branching(a)", "cannot branch"),
    ],
)
def test_what_lanes_cannot_do_is_refused_with_its_line(tmp_path, monkeypatch, body, reason):
    monkeypatch.syspath_prepend(ROOT / "cmake")
    import joiner

    mark = "" if "# here" in body else "  # here"
    sample = f"""
from capax_kinematics.kernels.primitives import nearest_whole

@kernel
def branching(x: float) -> float:
    if x > 0.0:{mark}
        return x
    return 0.0

@kernel
def sample(values: Floats) -> Lanes[float]:
    a = load_lanes(values, 0)
    {body}
    return a
"""
    write_sample(tmp_path, IMPORTS + sample)
    with pytest.raises(joiner.Refusal) as refusal:
        joiner.join(tmp_path)
    assert re.search(rf"(?m)^{marked_line(tmp_path, 'here')}: .*{reason}", str(refusal.value))


@pytest.mark.parametrize(
    ("sample", "reason"),
    [
        ("@vectorised\ndef f(a: Lanes[float]) -> None:  # here\n    pass", "can pass lanes"),
        ("@vectorised\ndef f() -> float:  # here\n    return 1.0", "returns None"),
    ],
)
def test_lanes_stay_inside_what_is_compiled_for_one_cpu(tmp_path, monkeypatch, sample, reason):
    monkeypatch.syspath_prepend(ROOT / "cmake")
    import joiner

    write_sample(tmp_path, IMPORTS + sample)
    with pytest.raises(joiner.Refusal, match=f"{marked_line(tmp_path, 'here')}: .*{reason}"):
        joiner.join(tmp_path)
