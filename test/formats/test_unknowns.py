"""Tables that name their lengths and give them no values."""

import pytest

from capax_kinematics import CapaxError
from capax_kinematics.formats.unknowns import load_with_unknowns
from capax_kinematics.model.regrouping import regroup


def load(tmp_path, rows, **options):
    path = tmp_path / "arm.csv"
    path.write_text(f"theta,d,a,alpha\n{rows}", encoding="utf-8")
    return load_with_unknowns(path, convention="standard", **options)


def test_only_the_lengths_with_no_value_are_unknown(tmp_path):
    table = load(tmp_path, "q1,d1,0,90\nq2,0,a2+h,0", parameters={"h": "5mm"}).table
    assert table.unknown == {"d1", "a2"}
    assert table.parameters["h"] == 0.005
    assert table.rows[1].symbols["a"] == {"a2": 1, "h": 1}


@pytest.mark.parametrize(
    ("rows", "advice"),
    [("q1,d1,0,90\n0,d2,0,0", "--set d2=q"), ("q1,d1,0,90\nq2,0,a2,twist", "--set twist=")],
)
def test_an_angle_or_what_may_be_a_slide_is_still_asked_for(tmp_path, rows, advice):
    with pytest.raises(CapaxError, match=advice):
        load(tmp_path, rows)


def test_a_length_that_is_defined_by_unknown_ones_is_their_sum(tmp_path):
    table = load(tmp_path, "q1,L02,0,90\nq2,0,a2 = 2*L23,0\nwhere L02 = L01 + L12 + 5 mm").table
    assert table.unknown == table.parameters.keys() == {"L01", "L12", "L23"}
    assert [row.symbols for row in table.rows] == [{"d": {"L01": 1, "L12": 1}}, {"a": {"L23": 2}}]
    assert table.rows[0].d == pytest.approx(
        table.parameters["L01"] + table.parameters["L12"] + 5e-3
    )


def test_the_unknowns_stay_so_in_another_convention(tmp_path):
    assert regroup(load(tmp_path, "q1,d1,a1,90").table, "khalil").unknown == {"d1", "a1"}


@pytest.mark.parametrize(
    ("header", "convention"),
    [
        ("θi (Xi-1,Xi)/Zi-1;di (Xi-1,Xi)/Zi-1;ai (Zi-1,Zi)/Xi;αi (Zi-1,Zi)/Xi", "standard"),
        ("θi (Xi-1,Xi)/Zi;di (Xi-1,Xi)/Zi;ai-1 (Zi-1,Zi)/Xi-1;αi-1 (Zi-1,Zi)/Xi-1", "modified"),
        ("θ about z_{i-1};d along z_{i-1};a along x_i;α about x_i", "standard"),
        ("θj (Xj-1,Xj)/Zj;rj (Xj-1,Xj)/Zj;dj (Zj-1,Zj)/Xj-1;αj (Zj-1,Zj)/Xj-1", "modified"),
    ],
)
def test_headings_that_name_their_axes_give_the_convention(tmp_path, header, convention):
    (tmp_path / "arm.csv").write_text(f"{header}\nq1;H;L;90", encoding="utf-8")
    table = load_with_unknowns(tmp_path / "arm.csv").table
    assert table.convention == convention
    assert table.rows[0].symbols == {"d": {"H": 1}, "a": {"L": 1}}


@pytest.mark.parametrize(
    ("in_row", "below", "line"),
    [
        ("", "tool: {xyz: [0, 0, d1]}", 6),
        ("", "base: {xyz: [2*d1, 0, 0]}", 6),
        ("", "tool: {xyz: [0, 0, h]}\nparameters: {h: d1 + 5}", 6),
        ("", "poses: {home: [0, d1]}", 6),
        ("", "gripper: {max_opening: d1}", 6),
        (", limits: [0, d1]", "", 5),
        (", max_velocity: d1", "", 5),
    ],
)
def test_a_length_that_is_used_outside_the_table_needs_its_value(tmp_path, in_row, below, line):
    path = tmp_path / "arm.yaml"
    path.write_text(
        "convention: standard\nunits: {length: mm, angle: deg}\njoints:\n"
        "  - {theta: q1, d: d1, a: a1, alpha: 90}\n"
        f"  - {{theta: 0, d: q2, a: 0, alpha: 0{in_row}}}\n{below}"
    )
    with pytest.raises(CapaxError, match=f"value of d1 .*line {line}") as refusal:
        load_with_unknowns(path)
    assert "a1" not in str(refusal.value).replace(str(path), "")
    assert load_with_unknowns(path, parameters={"d1": "50"}).table.unknown == {"a1"}
