"""The arithmetic in a cell."""

import math

import pytest

from capax_kinematics import CapaxError
from capax_kinematics.formats.cells.expressions import BARE, PI, parse


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("10,5", {BARE: 10.5}),
        ("-.5e-3", {BARE: -0.0005}),
        ("1\u202f200", {BARE: 1200}),
        ("1,250.5", {BARE: 1250.5}),
        ("1.250,5", {BARE: 1250.5}),
        ("50 (mm)", {"#mm": 50}),
        ("2 + 3*4 - 6/2", {BARE: 11}),
        ("-2^2", {BARE: -4}),
        ("2**-1", {BARE: 0.5}),
        ("3²", {BARE: 9}),
        ("pi/2", {PI: 0.5}),
        ("−3π/2", {PI: -1.5}),
        ("=PI()/2", {PI: 0.5}),
        ("pi*-0.5", {PI: -0.5}),
        ("90*pi/180", {PI: 0.5}),
        ("1.2*180/pi", {BARE: 216 / math.pi}),
        ("pi/2 rad", {"#rad": math.pi / 2}),
        (r"$-\dfrac{\pi}{2}$", {PI: -0.5}),
        (r"\frac\pi2", {PI: 0.5}),
        ("90°", {"#deg": 90}),
        (r"$90^\circ$", {"#deg": 90}),
        (r"90^{\circ}", {"#deg": 90}),
        (r"\ang{90}", {"#deg": 90}),
        (r"\SI{10,5}{\centi\metre}", {"#cm": 10.5}),
        (r"10{,}5\,\text{cm}", {"#cm": 10.5}),
        ("**105**", {BARE: 105}),
        ("1 m + 5mm", {"#m": 1, "#mm": 5}),
        ("q3 - 90", {"q3": 1, BARE: -90}),
        (r"90 + \theta_2", {"theta2": 1, BARE: 90}),
        ("θ1*", {"theta1*": 1}),
        ("𝜃₃* − 90°", {"theta3*": 1, "#deg": -90}),
        (r"d_{3}^{*}", {"d3*": 1}),
        ("q1(t)", {"q1*": 1}),
        ("q1*-1", {"q1": -1}),
        ("-(q2 - pi/2)", {"q2": -1, PI: 0.5}),
        ("L01+L12", {"L01": 1, "L12": 1}),
        ("2L_{1} - upper_arm/2", {"L1": 2, "upper_arm": -0.5}),
        ("sqrt(3^2 + 4^2)", {BARE: 5}),
        ("10*cos(60°)", {BARE: 5}),
        ("atan(24mm / 24mm)", {"#rad": math.pi / 4}),
    ],
)
def test_a_cell_gives_its_terms(text, terms):
    assert parse(text) == pytest.approx(terms)


def test_names_give_way_to_their_values_where_a_cell_is_not_linear():
    values = {"a": {BARE: 3.0}, "b": {BARE: 4.0}, "L": {"#mm": 10.0}}
    assert parse("sqrt(a^2 + b^2) + L", values.get) == {BARE: 5, "L": 1}
    assert parse("L*a", values.get) == {"#mm": 30}
    assert parse("a*-2", values.get) == {"a": -2}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("9O", "Did you mean 90"),
        ("", "empty"),
        ("1 +", "ends too early"),
        ("(1", "is missing"),
        ("90 105", "not expected"),
        ("1.2.3", "not expected"),
        ("1½", "not expected"),
        ("1/2pi", "not expected"),
        ("1/0", "divides by zero"),
        ("sqrt(-1)", "no finite real value"),
        ("nan", "finite"),
        ("1e999", "exceed"),
        ("9^9^9", "limit for an exponent"),
        ("9^99", "exceed"),
        ("(" * 30 + "1" + ")" * 30, "nests deeper"),
        ("-" * 400 + "1", "nests deeper"),
        ("1+" * 300 + "1", "at most 500"),
        ("cos(30)", "Mark the angle"),
        ("q1*q2", "added or subtracted"),
        ("__import__('os').getcwd()", "not expected"),
    ],
)
def test_a_bad_cell_is_refused_with_its_reason(text, reason):
    with pytest.raises(CapaxError, match=reason):
        parse(text)
