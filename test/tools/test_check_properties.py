"""Seeded tables of random arms, whose verdicts follow from how each was made."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from capax_kinematics import Robot
from capax_kinematics.model.dh import Row, Table
from capax_kinematics.model.joints import Joint
from capax_kinematics.model.regrouping import regroup
from capax_kinematics.rotations import matrix_from_rpy, transform
from capax_tools.check.marking import mark

SEEDS = [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 60))]
pytestmark = pytest.mark.parametrize("seed", SEEDS)
QUARTER = np.pi / 2


def arm(rows, convention="standard", **parts):
    table = regroup(Table("standard", tuple(rows), **parts), convention)
    joints = [Joint.with_defaults(f"j{i}", prismatic=r.joint == "P") for i, r in enumerate(rows)]
    return Robot(table, joints)


def random_rows(rng, slides=True):
    """Return 3 to 6 rows, mostly at right angles, whose lengths all differ by 2 cm or more."""
    count = rng.integers(3, 7)
    lengths = iter(rng.permutation(np.arange(0.05, 0.4, 0.023)))
    rows = [
        Row(
            QUARTER * rng.choice([0, 0, 1, -1, 0.4]),
            next(lengths) * (rng.random() < 0.5),
            next(lengths) * (rng.random() < 0.6 or i == 1),
            QUARTER * rng.choice([0, 0, 1, 1, -1, 2, 0.6]),
            "P" if slides and rng.random() < 0.2 else "R",
        )
        for i in range(count)
    ]
    return [*rows[:-1], replace(rows[-1], a=next(lengths))]  # so that the last zero shows


def named(rows, convention="standard", names=None, **parts):
    """Return the arm with an unknown for each length, or the `names` of some (row, field)."""
    values, changed = {}, []
    for i, row in enumerate(rows):
        cells = {"symbols": {}}
        for field in ("d", "a"):
            if sign := np.sign(round(getattr(row, field), 9)):
                name = (names or {}).get((i, field), f"{field}{i}")
                cells[field] = sign * values.setdefault(name, 1 + 0.1 * len(values))
                cells["symbols"][field] = {name: sign}
        changed.append(replace(row, **cells))
    return arm(changed, convention, parameters=values, unknown=frozenset(values), **parts)


def replaced_frames(rows, rng):
    """Reverse some x and some z, and slide some common normals along parallel axes."""
    rows = list(rows)
    for i in range(len(rows) - 1):
        this, after = rows[i : i + 2]
        if rng.random() < 0.5:
            this = replace(this, theta=this.theta + np.pi, a=-this.a, alpha=-this.alpha)
            after = replace(after, theta=after.theta - np.pi)
        if rng.random() < 0.5:
            this = replace(this, alpha=this.alpha + np.pi)
            after = replace(after, theta=-after.theta, d=-after.d, alpha=after.alpha + np.pi)
            after = replace(after, direction=-after.direction)
        if abs(np.sin(this.alpha)) < 1e-9 and after.d and rng.random() < 0.5:
            this, after = (
                replace(this, d=this.d + after.d * np.cos(this.alpha)),
                replace(after, d=0),
            )
        rows[i : i + 2] = this, after
    return rows


def changed(rows, index, **cells):
    return [*rows[:index], replace(rows[index], **cells), *rows[index + 1 :]]


def verdicts(rows, reference, **parts):
    """Mark the rows with numbers and with unknowns, in both conventions."""
    students = itertools.product((arm, named), ("standard", "modified"))
    return [mark(make(rows, convention, **parts), reference) for make, convention in students]


def test_any_placement_of_the_frames_is_correct(seed):
    rng = np.random.default_rng(seed)
    rows = random_rows(rng)
    reference, theirs = arm(rows), replaced_frames(rows, rng)
    q = rng.uniform(-1, 1, len(rows))
    assert np.allclose(arm(theirs).fk(q), reference.fk(q))
    assert {each.verdict for each in verdicts(theirs, reference)} == {"correct"}


def test_other_choices_are_the_same_arm_and_are_named(seed):
    rng = np.random.default_rng(seed)
    rows = random_rows(rng)
    reference, theirs, kinds, base = arm(rows), rows, set(), np.eye(4)
    wanted = rng.permutation(["frame0", "zeros", "directions"])[: rng.integers(1, 4)]
    for kind in wanted:
        i = rng.integers(1, len(rows))
        if kind == "frame0":
            base = transform(rng.uniform(-0.2, 0.2, 3), matrix_from_rpy(rng.uniform(0.2, 1, 3)))
        elif kind == "directions":
            theirs = changed(theirs, i, direction=-1)
        elif rows[i].joint == "R":
            theirs = changed(theirs, i, theta=theirs[i].theta + rng.choice([QUARTER, 0.7]))
        else:
            theirs = changed(theirs, i, d=theirs[i].d + 0.07)
        kinds.add(str(kind))
    theirs = replaced_frames(theirs, rng)
    numbers = mark(arm(theirs, base=base), reference)
    assert numbers.verdict == "same_arm"
    assert numbers.passes(kinds)
    assert not numbers.passes()
    for kind, words in (("frame0", "frame 0"), ("directions", "direction"), ("zeros", "zero")):
        if kinds == {kind}:
            assert words in numbers.summary
    if "frame0" in kinds:  # No joint can tilt the first axis.
        assert not numbers.passes({"zeros", "directions"})
    # An unknown may take up a slide's zero, and then the table is even correct.
    assert mark(named(theirs, base=base), reference).passes(kinds)


def test_a_changed_mechanism_never_passes(seed):
    rng = np.random.default_rng(seed)
    rows = random_rows(rng, slides=False)
    reference, i = arm(rows), rng.integers(len(rows) - 1)
    twisted = changed(rows, i, alpha=rows[i].alpha + rng.choice([0.02, 0.3, QUARTER]))
    sliding = changed(rows, i, joint="P")
    for wrong in (twisted, sliding):
        assert mark(named(replaced_frames(wrong, rng)), reference).verdict == "wrong"
    longer = changed(rows, i, a=rows[i].a + 0.01)
    assert mark(arm(replaced_frames(longer, rng)), reference).verdict == "wrong"


def test_an_unknown_takes_up_no_mistake(seed):
    rng = np.random.default_rng(seed)
    rows = random_rows(rng, slides=False)
    reference, last = arm(rows), len(rows) - 1
    in_the_wrong_column = changed(rows, 1, a=0.0, d=rows[1].a)
    assert mark(named(in_the_wrong_column), reference).verdict == "wrong"
    one_name = named(rows, names={(1, "a"): "L", (last, "a"): "L"})
    assert mark(one_name, reference).verdict == "wrong"
    assert mark(named(rows), arm(changed(rows, 1, a=0.0))).verdict == "wrong"  # it would be zero
    assert not mark(named(changed(rows, 1, a=-rows[1].a)), reference).passes()  # or negative
