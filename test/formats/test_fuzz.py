"""Any bytes give a Robot or a CapaxError, and nothing else."""

import contextlib
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capax_kinematics import CapaxError, Robot
from capax_kinematics.formats.cells.expressions import BARE, parse
from support.files import Files
from support.programs import BENCH_ARMS
from support.tables import TABLES

PIECES = [
    *"0123456789.,;:|&\t\n +-*/^=()[]{}<>_$#%\\\"'°πθ²½±\0\u00a0٣",
    *("q1", "q", "L1", "pi", "mm", "deg", "sqrt", "cos", "e99", "1e308", "inf", "nan", "i-1", ".."),
    *("theta", "alpha", "d", "a", "r", "sigma", "min", "limits", "offset", r"\frac", r"\\", "  "),
    *("&x ", "*x", "<<: ", "- ", "!!", "base: {", "L1 = ", "(*", "~"),
    *(
        "dh",
        "DH(1)",
        "[0]",
        "[:]",
        ".T",
        "end",
        "if x",
        "self.",
        "None",
        "Link()",
        "zeros(2)",
        "...",
    ),
]
SAMPLES = [
    *((text, "arm.txt") for text in TABLES.values()),
    *((text, name) for name, text in BENCH_ARMS.items()),
    ((Path(__file__).parent / "data/source_code/per_joint_origins.yaml").read_text(), "arm.yaml"),
    *[((Path(__file__).parent / "data" / "robot_format_1.yaml").read_text(), "arm.yaml")] * 5,
    (
        (
            '<robot><link name="a"/><link name="b"/><joint name="j" type="revolute">'
            '<parent link="a"/><child link="b"/><origin xyz="0 0 1" rpy="1 0 0"/>'
            '<axis xyz="0 1 0"/><limit lower="-1" upper="1" velocity="1"/></joint></robot>'
        ),
        "arm.urdf",
    ),
]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return Files(tmp_path_factory.mktemp("fuzz"), "arm.txt")


def load_or_refuse(files, content, name, **options):
    try:
        robot = files.load(content, name, **options)
    except CapaxError as error:
        assert name in str(error)  # noqa: PT017 (either outcome is right)
    else:
        assert isinstance(robot, Robot)
        assert np.isfinite(robot.fk(robot.home)).all()


def damaged(text, rng):
    for _ in range(rng.integers(1, 4)):
        start = rng.integers(len(text) + 1)
        pieces = "".join(PIECES[i] for i in rng.integers(len(PIECES), size=rng.integers(3)))
        text = text[:start] + pieces + text[start + rng.choice([0, 1, 3, 30]) :]
    return text


@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
@settings(max_examples=300)
def test_any_cell_gives_finite_terms_or_an_error(text):
    with contextlib.suppress(CapaxError):
        assert all(map(math.isfinite, parse(text, {"L1": {BARE: 2.0}}.get).values()))


def _operation(operands):
    pairs = st.tuples(operands, operands)
    return (
        pairs.map(lambda p: (f"{p[0][0]} + {p[1][0]}", p[0][1] + p[1][1]))
        | pairs.map(lambda p: (f"{p[0][0]}-({p[1][0]})", p[0][1] - p[1][1]))
        | pairs.map(lambda p: (f"({p[0][0]}) * ({p[1][0]})", p[0][1] * p[1][1]))
        | operands.map(lambda o: (rf"\frac{{{o[0]}}}{{4}}", o[1] / 4))
    )


@given(st.recursive(st.integers(-9, 9).map(lambda n: (str(n), n)), _operation, max_leaves=6))
@settings(max_examples=60)
def test_arithmetic_has_its_usual_value(case):
    text, value = case
    assert parse(text) == {BARE: value}


@given(
    st.binary(max_size=60),
    st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"theta,d,a,alpha\n"]),
    st.sampled_from(["arm.csv", "arm.yaml", "arm.par", "arm.urdf", "arm.m", "arm.py", "arm.json"]),
)
@settings(max_examples=150)
def test_any_bytes(files, data, start, name):
    load_or_refuse(files, start + data, name)


@pytest.mark.parametrize("index", range(len(SAMPLES)))
def test_any_damage_to_a_good_file(files, index):
    text, name = SAMPLES[index]
    rng = np.random.default_rng(index)
    for _ in range(12):
        load_or_refuse(files, damaged(text, rng), name)


def test_any_damage_to_a_table_with_no_header(files):
    rng = np.random.default_rng(0)
    for _ in range(40):
        text = damaged("0,0.1,0,90\nq2,0,0.2,0\n", rng)
        load_or_refuse(files, text, "arm.txt", convention="standard", columns="theta,d,a,alpha")
