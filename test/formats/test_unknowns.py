"""Tables that name their lengths and give them no values."""

import pytest

from capax_kinematics import CapaxError
from capax_kinematics.formats.unknowns import load_with_unknowns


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
