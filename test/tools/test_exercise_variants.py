"""The arms of a class differ, and are equally hard."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations, islice, permutations

import numpy as np
import pytest

from capax_kinematics import Robot
from capax_kinematics.formats.cells.formatting import row_cells
from capax_kinematics.model.immutable import constructor_arguments
from capax_kinematics.rotations import matrix_from_rpy, transform
from capax_tools.check.marking import mark
from capax_tools.exercise.chance import combination, draw, shuffled
from capax_tools.exercise.model import model_of
from capax_tools.exercise.sheet import has_inverse
from capax_tools.exercise.variants import Variants
from support.arms import BUILT_IN

QUICK = ["capax_5r:standard", "planar_3r:modified"]
OTHERS = [f"{name}:{to}" for name in BUILT_IN for to in ("standard", "khalil")]
MODELS = [*QUICK, *(pytest.param(n, marks=pytest.mark.slow) for n in OTHERS if n not in QUICK)]


def load(model):
    name, convention = model.split(":")
    return Robot.load(name).to_convention(convention)


@cache
def class_of(model, seed=1, count=30):
    arms = islice(Variants(load(model)).arms(seed), count)
    return [Robot(**constructor_arguments(arm)) for arm in arms]


def cells(arm):
    return [" ".join(row.values()) for row in row_cells(arm.table)]


def pitfalls(table):
    """Count the offsets, the twists of 180 degrees, the -q, and the cells that are not zero."""
    rows = table.rows
    return np.array(
        [
            sum(bool(row.theta) for row in rows if row.joint),
            sum(math.isclose(abs(row.alpha), math.pi) for row in rows),
            sum(row.direction < 0 for row in rows),
            sum(np.count_nonzero([row.theta, row.d, row.a, row.alpha]) for row in rows),
        ]
    )


@pytest.mark.parametrize("model", MODELS)
def test_every_arm_has_the_models_joints_and_as_many_pitfalls_as_the_next(model):
    robot, arms = load(model), class_of(model)
    first = pitfalls(arms[0].table)
    assert (np.abs(first - pitfalls(model_of(robot.table))) <= [2, 1, 1, 3]).all()
    for arm in arms:
        assert arm.table.convention == robot.table.convention
        assert arm.chain.prismatic == robot.chain.prismatic
        assert arm.solver == robot.solver
        assert pitfalls(arm.table).tolist() == first.tolist()
    assert all(map(has_inverse, arms[:5]))


def test_an_arm_with_enough_variants_is_made_no_harder():
    for arm in class_of("capax_5r:standard"):
        assert pitfalls(arm.table).tolist() == [1, 1, 0, 8]  # as in the course's table


@pytest.mark.parametrize("model", MODELS)
def test_each_length_is_in_one_cell_with_its_own_value_and_a_name_that_tells_nothing(model):
    for table in (arm.table for arm in class_of(model)):
        used = [name for row in table.rows for cell in row.symbols.values() for name in cell]
        assert used == [f"L{i + 1}" for i in range(len(used))]
        assert len(used) == sum(np.count_nonzero([row.d, row.a]) for row in table.rows)
        assert len(set(table.parameters.values())) == len(used)
        assert (table.base == np.eye(4)).all()
        assert (table.tool == np.eye(4)).all()


def in_own_names(arm, rows):
    """Return a student's table, whose lengths are unknowns that the marking must find."""
    rows = [
        replace(
            row, symbols={f: {f"h{n}": k for n, k in s.items()} for f, s in row.symbols.items()}
        )
        for row in rows
    ]
    values = {f"h{name}": value for name, value in arm.table.parameters.items()}
    table = replace(arm.table, rows=rows, parameters=values, unknown=frozenset(values))
    return Robot(table, arm.joints)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "count"),
    [("capax_5r:standard", 30), ("capax_4r:khalil", 20), ("planar_3r:modified", 12)],
)
def test_one_students_table_is_not_correct_for_another(model, count):
    arms = class_of(model)[:count]
    assert len(arms) == count
    answers = [in_own_names(arm, [row for row in arm.table.rows if row.joint]) for arm in arms]
    assert all(mark(answer, arm).correct for answer, arm in zip(answers, arms, strict=True))
    for i, j in permutations(range(count), 2):
        assert not mark(answers[i], arms[j]).correct, (i, j)


@pytest.mark.parametrize("model", MODELS)
def test_no_two_arms_move_alike_even_with_the_same_lengths(model):
    arms = class_of(model)
    values, shapes = arms[0].table.parameters, set()
    for arm in arms:
        rows = [
            replace(row, **{f: k * values[n] for f, s in row.symbols.items() for n, k in s.items()})
            for row in arm.table.rows
        ]
        robot = Robot(replace(arm.table, rows=rows, parameters=values), arm.joints)
        q = np.linspace(0.2, 0.4, len(arm.joints))
        shapes.add(tuple(np.append(robot.fk(q)[:3, 3], robot.jacobian(q)).round(6).tolist()))
    assert len(shapes) == len(arms)


def test_the_capax_5r_has_56_variants():
    # Two twists of either sign, and 180 degrees in one of two rows, make 8. The offset is on
    # joint 1, 2 or 3 with either sign. On joint 4 the other sign only reverses x4. 8 * 7 = 56.
    for seed in (0, 1):
        assert len(class_of("capax_5r:standard", seed, 100)) == 56


def test_a_seed_gives_these_arms_for_good():
    first, second = class_of("capax_5r:standard")[:2]
    assert cells(first) == [
        *("q1 L1 0 90", "q2 0 L2 180", "q3 - 90 0 L3 0", "q4 0 0 -90", "q5 L4 0 0")
    ]
    assert first.table.parameters == {"L1": 0.085, "L2": 0.11, "L3": 0.105, "L4": 0.155}
    assert cells(second) == [
        "q1 L1 0 90",
        "q2 + 90 0 L2 0",
        "q3 0 L3 180",
        "q4 0 0 90",
        "q5 L4 0 0",
    ]
    assert list(map(cells, class_of("capax_5r:standard", 2))) != list(
        map(cells, class_of("capax_5r:standard"))
    )


def test_chance_is_sha_256_and_reaches_every_choice_once():
    assert draw(2**32, "abc") == 0xF20015AD  # the end of the standard's first example
    assert sorted(shuffled(200, 5)) == list(range(200)) != list(shuffled(200, 5))
    items = [3, 4, 6, 7, 9]
    for size in range(6):
        ranks = range(math.comb(5, size))
        assert [tuple(combination(items, size, k)) for k in ranks] == [*combinations(items, size)]


@pytest.mark.parametrize("convention", ["standard", "modified"])
@pytest.mark.parametrize("offset", [(0, 0, 8), (3, 0, 0), (0, 4, 0), (0, 4, 8), (3, -4, 8)])
@pytest.mark.parametrize("name", ["scara_prr", "planar_3r", "fanuc_lr_mate_200i"])
def test_the_rows_of_the_model_lead_to_the_tool(name, offset, convention):
    robot = load(f"{name}:{convention}")
    tool = robot.table.tool @ transform(np.array(offset) / 100, matrix_from_rpy([0.1, 0.2, 0.3]))
    robot = Robot(replace(robot.table, tool=tool), robot.joints)
    model = Robot(model_of(robot.table), robot.joints)
    q = np.linspace(0.2, 0.4, len(robot.joints))
    assert model.fk(q)[:3, 3] == pytest.approx(robot.fk(q)[:3, 3])
    assert model.jacobian(q) == pytest.approx(robot.jacobian(q))
