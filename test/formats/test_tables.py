"""DH tables as people type them. Unless a test says otherwise, each is the CAPAX-5R."""

import datetime
import io
import math
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from support import course
from support.files import Files, assert_is_capax_5r
from support.tables import BARE, CSV, TABLES, TITLE


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.txt")


def changed(old, new, text=CSV):
    assert old in text
    return text.replace(old, new, 1)


@pytest.mark.parametrize("name", TABLES)
def test_each_way_of_writing_it_gives_the_same_arm(files, name):
    assert_is_capax_5r(files.load(TABLES[name]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(files, encoding):
    text = TABLES["french spreadsheet"].replace("\n", "\r\n")
    assert_is_capax_5r(files.load(text.encode(encoding)))


def test_a_file_edited_in_two_encodings_with_accents_as_macos_stores_them(files):
    start = f"{TITLE}name,θ,d,a,α\ne\u0301paule,q1,0,0,90".encode()
    robot = files.load(start + "°".encode("cp1252"))
    assert (robot.joint_names, robot.table.rows[0].alpha) == (["épaule"], math.pi / 2)


@pytest.mark.parametrize("separator", [";", "\t", "|", " | ", " , ", " ", "   ", " & "])
def test_separators(files, separator):
    assert_is_capax_5r(files.load(CSV.replace(",", separator)))


def test_one_error_lists_everything_left_open(files):
    refusal = files.refusal("theta,d,a,alpha\nq1,L1,105,0.5\n0,d2,0,0\nq3,d3,0,0")
    for option in ("--convention", "--length-unit", "--angle-unit", "--set L1=", "--set d2="):
        assert option in refusal
    assert "--set d2=q if it is a joint variable" in refusal
    assert "--set d3=q" not in refusal  # that row has its variable


def test_the_options_settle_it_and_rows_of_numbers_are_joints(files):
    assert "--angle-unit" not in files.refusal(BARE)
    assert_is_capax_5r(files.load(BARE, convention="standard", length_unit="mm"))
    named = changed("105", "L2", BARE)
    assert_is_capax_5r(
        files.load(named, convention="standard", length_unit="mm", parameters={"L_2": 105})
    )


@pytest.mark.parametrize(
    ("start", "separator", "columns"),
    [
        ("", ",", "theta,d,a,alpha"),
        ("", " ", "θ d a α"),
        (";;", ";;", ["theta", "d (mm)", "a", "alpha"]),
        ("| 7 | ", " | ", "-,theta,d,a,alpha"),
    ],
)
def test_the_columns_of_a_table_with_no_header_can_be_named(files, start, separator, columns):
    rows = [start + row.replace(",", separator) for row in BARE.splitlines()[1:]]
    text = "\n".join(["My arm", "", *rows])
    for option in ("--columns", "--convention", "--length-unit"):
        assert option in files.refusal(text)
    assert_is_capax_5r(files.load(text, convention="standard", length_unit="mm", columns=columns))


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("1,0,0.1,0,90", "theta,d,a,alpha", "row 1: there are 5 cells, and --columns names 4"),
        ("0,0.1\n0,0,0.2,0", "theta,d,a,alpha", "row 1, column a"),
        ("0,0.1,0,90,P", "theta,d,a,alpha,tpye", 'there is no column "tpye"'),
        ("0,0.1,0,90", "theta,d,a,-", "needs alpha, and two"),
        (BARE, "i,alpha,a,d,theta", "row 2: there are 4 cells, and --columns names 5"),
        ("joints:\n- {theta: q, d: 0, a: 0, alpha: 0}", "theta,d,a,alpha", "is not one"),
        ("0,0.1,0,90", 4, "columns must read like"),
    ],
)
def test_columns_that_do_not_fit_are_refused(files, text, columns, message):
    assert message in files.refusal(text, convention="standard", columns=columns)


@pytest.mark.parametrize("units", ["deg,mm,mm,deg", "length unit,mm\nangle unit,deg"])
def test_a_table_with_no_header_may_give_its_units(files, units):
    text = changed("theta,d,a,alpha", units, BARE)
    assert_is_capax_5r(files.load(text, convention="standard", columns="theta,d,a,alpha"))


def test_a_line_below_the_header_cannot_rename_a_column(files):
    assert_is_capax_5r(files.load(changed("1,q1", ",deg,mm,mm,d\n1,q1")))


def test_a_setting_can_make_a_name_the_joint_variable(files):
    text = "Link ai αi di ϑi\n1 0.2 0 d1 0\n2 0.25 0 0 ϑ2\n3 0 π −0.05 ϑ3"
    robot = files.load(text, convention="standard", parameters={"d1": "q"})
    np.testing.assert_allclose(robot.fk([1, 2, 3]), course.scara_prr([1, 2, 3]), atol=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "Link ai αi di θi\n1 0.2 0 d∗1 0\n2 0.25 0 0 θ∗2\n3 0 180 −0.05 θ∗3\n∗ variable",
        "i a i α i d i θ i\n1 0.2 0 q 1 0\n2 0.25 0 0 θ 2\n3 0 180 −0.05 θ 3",
        (
            r"a & \alpha & d & \theta \\ 0.2 & 0 & d^*_1 & 0 \\ 0.25 & 0 & 0 & \theta^{*}_{2} \\"
            r"0 & \pi & -0.05 & \theta_3^*"
        ),
        "a,alpha,d,theta\n0.2,0,q[0],0\n0.25,0,0,q(1)\n0,np.pi,-0.05,q(2)",
        "a|&alpha;|d|&theta;\n0.2|0|q1|0\n0.25|0|0|&theta;(i)\n0|180&deg;|&minus;0.05|&theta;(i)",
        (
            "a,alpha,d,theta\nL1,0,q1,0\nL2,0,0,q2\n0,180,-0.05,q3\n"
            "L1 = 0.2 m is the arm\nL2 = H + E = 20 cm + 5 cm = 25 cm"
        ),
    ],
)
def test_pastes_from_books_web_pages_and_programs(files, text):
    robot = files.load(f"stdDH\n{text}")
    np.testing.assert_allclose(robot.fk([1, 2, 3]), course.scara_prr([1, 2, 3]), atol=1e-12)
    assert robot.joint_names == ["joint_1", "joint_2", "joint_3"]


def test_khalils_full_table_has_the_antecedent_in_a_of_j(files):
    text = "j a(j) μj σj γj bj αj dj θj rj\n1 0 1 0 0 0 0 0.2 θ1 0.1\n2 1 1 1 0 0 0 0 0 r2"
    assert files.load(text).fk([0, 0.4])[:3, 3].tolist() == [0.2, 0, 0.5]
    assert "List one chain" in files.refusal(text.replace("2 1 1 1", "2 0 1 1"))


@pytest.mark.parametrize(
    ("d", "note", "metres"),
    [
        ("2", "Toutes les valeurs sont en cm.", 0.02),
        ("2", "d and a in cm", 0.02),
        ("0.2", "Lengths to the nearest mm", 0.2),
        ("2", "The ruler was 30 cm long", 2),
        ("89,159", "Lengths in mm", 0.089159),
        ("2", "Lengths in feet", None),
        ("2", "deg;cm;cm;deg", None),
        ("L1 - L2", "L1 = 100; L2 = 98", None),
    ],
)
def test_a_small_length_is_not_metres_where_the_file_hints_otherwise(files, d, note, metres):
    text = f"{TITLE}{note}\ntheta;d;a;alpha\nq1;{d};0;0\n"
    if metres is None:
        assert "--length-unit" in files.refusal(text)
    else:
        assert files.load(text).fk([0])[2, 3] == pytest.approx(metres)


def test_a_setting_overrides_the_files_value(files):
    robot = files.load(TABLES["aligned text"], parameters={"L23": 120})
    np.testing.assert_allclose(robot.fk([1] * 5), course.capax_5r(np.ones(5), a2=0.12), atol=1e-12)


@pytest.mark.parametrize(
    ("alpha", "other", "radians"),
    [
        ("90", "5", math.pi / 2),
        ("5", "90°", math.radians(5)),
        ("90", "pi", math.pi / 2),
        ("0.3", "pi/2", 0.3),
        ("1.57", "0.3", 1.57),
        ("6.2832", "0", 6.2832),
        ("0.5", "0", None),
        ("1.6", "0", None),
        ("90", "1.5708", None),
        ("1.5708", "90°", None),
    ],
)
def test_the_angle_unit_is_taken_only_from_evidence(files, alpha, other, radians):
    text = f"{TITLE}theta,d,a,alpha\nq1,0,0,{alpha}\nq2,0,0,{other}\n"
    if radians is None:
        assert "--angle-unit" in files.refusal(text)
    else:
        assert files.load(text).table.rows[0].alpha == pytest.approx(radians)


@pytest.mark.parametrize(
    ("header", "d", "a", "is_open"),
    [
        ("d", 3, 0.1, False),
        ("d", 3.1, 0.1, True),
        ("d (cm)", 10, 0.5, True),
        ("d", "10cm", 2, True),
    ],
)
def test_unmarked_lengths_are_metres_only_if_small(files, header, d, a, is_open):
    text = f"{TITLE}theta,{header},a,alpha\nq1,{d},{a},0\n"
    if is_open:
        assert "--length-unit" in files.refusal(text)
    else:
        assert files.load(text).fk([0])[:3, 3].tolist() == [a, 0, d]


@pytest.mark.parametrize(
    ("title", "convention"),
    [
        ("Table DH modifiée", "modified"),
        ("UR5 standard D-H parameter table", "standard"),
        ("Craig's convention", "modified"),
        ("# convention: standard", "standard"),
        ("My arm (classic)", "standard"),
        ("Modified DH (Khalil-Kleinfinger)", "khalil"),
        ("DH table", None),
        ("Arm with standard servos", None),
        ("DH table, last modified in May", None),
        ("TP 2 - Khalil Martin", None),
        ("Nom : Khalil", None),
        ("DH non modifié", None),
        ("Standard DH or modified DH?", None),
    ],
)
def test_the_convention_is_taken_only_from_a_clear_statement(files, title, convention):
    text = changed(TITLE, f"{title}\n")
    if convention is None:
        assert "--convention" in files.refusal(text)
        assert_is_capax_5r(files.load(text, convention="standard"))
    else:
        assert files.load(text).table.convention == convention


def test_d_and_r_alone_do_not_say_which_runs_along_x(files):
    text = "alpha,d,theta,r\n0,0.1,q1,0.2\n"
    assert "--convention" in files.refusal(text)
    assert "which of d and r" in files.refusal(text, convention="modified")
    assert files.load(text, convention="standard").fk([0])[:3, 3].tolist() == [0.2, 0, 0.1]
    assert files.load(f"DH modifié\n{text}", convention="khalil").fk([0])[:3, 3].tolist() == [
        0.1,
        0,
        0.2,
    ]
    assert (
        files.load(text.replace("alpha", "alpha(i-1)").replace(",r", ",r(i-1)")).table.rows[0].a
        == 0.2
    )


@pytest.mark.parametrize(
    ("column", "cells", "slide"),
    [
        ("Type", ("P", "R", "r"), "0"),
        ("Liaison", ("glissière", "pivot", "pivot"), "d1"),
        ("Joint type (R/P)", ("P", "R", "R"), "0"),
        ("Mouvement", ("translation", "rotation", "rotation"), "0"),
        ("isRevolute", ("0", "1", "1"), "0"),
        ("σ", ("1", "0", "0"), "0"),
        ("revolute", ("FALSE", "TRUE", "true"), "0"),
        ("Joint variable", ("d1", "θ2", "θ3"), "d1"),
        ("Note", ("", "", ""), "d1*"),
    ],
)
def test_joint_types(files, column, cells, slide):
    second, third = ("0", "0") if slide == "0" else ("θ2", "θ3")
    rows = [f"0,{slide},0.2,0", f"{second},0,0.25,0", f"{third},-0.05,0,180"]
    body = "\n".join(f"{cell},{row}" for cell, row in zip(cells, rows, strict=True))
    robot = files.load(f"{TITLE}{column},theta,d,a,alpha\n{body}")
    q = [0.3, 0.4, 0.5]
    np.testing.assert_allclose(robot.fk(q), course.scara_prr(q), atol=1e-12)


@pytest.mark.parametrize(
    ("header", "cells", "degrees"),
    [
        ("min;max", "-90;120", (-90, 120)),
        ("θ min (°);θ max (°)", "-3;4", (-3, 4)),
        ("Butée inf.;Butée sup.", "-90;", (-90, math.inf)),
        ("lower_limit;upper_limit", "-pi/2;pi", (-90, 180)),
        ("q_lo;q_hi", "-90;120", (-90, 120)),
        ("Limits", "-90..120", (-90, 120)),
        ("Limits (deg or mm)", "[-90,5, 120]", (-90.5, 120)),
        ("Range", "−90° to +120°", (-90, 120)),
        ("Plage", "0 à 180", (0, 180)),
        ("Range", "0–180°", (0, 180)),
        ("Range", "±170°", (-170, 170)),
        ("Range", "-90/120", (-90, 120)),
        ("q⁻;q⁺", "-90°;120°", (-90, 120)),
        ("Range", "-", (-math.inf, math.inf)),
    ],
)
def test_limits(files, header, cells, degrees):
    robot = files.load(f"{TITLE}theta;d;a;alpha;{header}\nq1;0;0.1;90;{cells}\n")
    np.testing.assert_allclose(robot.limits[0], np.radians(degrees))


def test_small_limits_beside_degrees_are_not_taken_for_degrees(files):
    assert "--angle-unit" in files.refusal(f"{TITLE}theta;d;a;alpha;min;max\nq1;0;0;90;-2.79;2.79")


def test_names_and_speeds(files):
    robot = files.load(
        f"{TITLE}Nom;theta;d;a;alpha;Vitesse max (°/s)\n<épaule> & co;q1;0;0;0;45\n;q2;0;0;0;"
    )
    assert robot.joint_names == ["<épaule> & co", "joint_2"]
    assert [joint.max_velocity for joint in robot.joints] == [math.pi / 4, math.pi / 2]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",0,90\n2", ",0,9O\n2", 'row 3, column alpha: cannot read "9O". Did you mean 90?'),
        ("0,105", ",105", 'row 4, column d: cannot read "". The cell is empty'),
        ("105", "10,5", 'row 4, column 6: "180" has no heading'),
        ("105", '"1,050"', 'row 4, column a: "1,050" could have decimals or thousands'),
        ("105", "=SUM(A1:A3)", "row 4, column a: cannot read"),
        (",90\n2", ",(90)\n2", "writes a negative number so"),
        ("150,0,0\n", "L5,0,0\nName,Value (cm)\nL5,15", "L5 could be in mm or in cm"),
        ("100,0,90\n2,q2,0,105", '"1,100.5",0,90\n2,q2,0,"1,050"', "decimals or thousands"),
        ("105", "#REF!", "row 4, column a: cannot read"),
        ("5,q5,150,0,0", "5,q5,150", "row 7, column a"),
        ("5,q5,150,0,0", "5,q5", "row 7, column d"),
        ("5,q5,150,0,0", "tool,0,150", "row 7, column a"),
        ("3,q3 - 90,0,98,0", "3,to do", "row 5: this is no row of the table"),
        ("5,q5,150,0,0", "tool,0,height,reach,twist", "the value of height"),
        ("i,theta", "theta", "row 3, column 5"),
        (",alpha", ",angle x", "row 2: the header"),
        ("i,", "th,", 'row 2, column theta: "theta" and "th" mean the same column'),
        ("i,", "r,", "not all three"),
        ("i,", "limts,", 'Did you mean "limits"'),
        ("i,", "gamma,", "row 3, column gamma"),
        ("i,", "type,", 'row 3, column type: cannot read "1"'),
        (",alpha", ",alpha (rad)", 'row 3, column alpha: "90" is beyond 2 pi'),
        ("150,0,0\n", "150,0,0\n\nTried:\n1,0,90,0,0", "row 10: these values come after a note"),
        ("a (mm)", "a (ft)", "not ft"),
        ("a (mm)", "a (deg)", "a length belongs here"),
        ("a (mm)", "a_{i-1} (mm)", "speaks of modified and standard"),
        ("2,q2", "9,q2", "row 5, column i: 3 comes after 9"),
        ("q2", "θ2 = 90", "could be a joint or a constant"),
        ("150,0,0\n", "L5,0,0\nL5 = 1\nL5 = 2", 'row 9, L5: L5 is "2" here'),
        ("150,0,0\n", "150,0,0\ntheta,d,a,alpha\nq1,0,0,0", "row 8: a second table"),
        ("i,theta,d (mm),a (mm),alpha\n", "", "the columns: row 2 has values, and no header"),
        (CSV, "theta,d,a,alpha\n", "no row of values"),
        (CSV, " \n", "is empty"),
        (CSV, "Dear all,\nsee you.", "no robot file, URDF or DH table"),
        (CSV, "theta d a alpha\nq1 -90 0 0 0", "row 2: there are 5 cells for 4 columns"),
        (CSV, "theta,d,a,alpha\n" + "0,0,0,0\n" * 33, "row 34: the limit is 32 joints"),
        (CSV, "x\n" * 3000, "the limit for a table is 2000"),
        (CSV, "%PDF-1.7", "paste it into a text file"),
    ],
    ids=lambda text: text[:24],
)
def test_a_faulty_table_is_refused_with_the_place_and_the_cause(files, old, new, message):
    refusal = files.refusal(changed(old, new))
    assert refusal.startswith("arm.txt")
    assert message in refusal


def test_no_cell_is_executed(files, tmp_path):
    proof = tmp_path / "ran"
    assert "row 4, column a" in files.refusal(changed("105", f"__import__('os').mkdir('{proof}')"))
    assert not proof.exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Type = 0", "Type = 1", "row 3"),
        ("0,1,2,3,4", "0,1,2,2,4", "value 4 of Ant"),
        ("0.06,0,0,0,", "0.06,0,0,", "r has 4 values, and sigma has 5"),
        ("0.105", "D3", "--set D3="),
        ("Alpha", "Alfa", "no list alpha"),
        ("Z = {1", "Z = {2", "no rotation"),
    ],
)
def test_a_symoro_file_must_hold_one_whole_chain(files, old, new, message):
    assert message in files.refusal(changed(old, new, TABLES["symoro"]))


def test_symoro_slides_and_gamma(files):
    text = "sigma = {1}\ngamma = {pi/2}\nb = {0.1}\nalpha = {0}\nd = {D1}\ntheta = {0}\nr = {RL1}"
    robot = files.load(text, "slide.par", parameters={"D1": 0.2})
    np.testing.assert_allclose(robot.fk([0.3])[:3, 3], [0, 0.2, 0.4], atol=1e-12)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, edit=lambda part: part):
    """Return a workbook's bytes, with `edit` applied to each part of the archive."""
    original, result = io.BytesIO(), io.BytesIO()
    book.save(original)
    with (
        zipfile.ZipFile(original) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)))
    return result.getvalue()


def sheet_rows(length=105):
    return [
        [],
        [None, "θ", "d (mm)", "a (mm)", "α", None, "L1", 100],
        [None, "q1", "L1", 0, "=PI()/2"],
        [None, "q2", 0, length, 180],
        [None, "q3-90", 0, 98.0, 0],
        [None, "q4", 0, 0, 90],
        [None, "q5", "L5", 0, 0],
    ]


def test_a_workbook_with_a_formula_a_formatted_unit_and_lengths_elsewhere(files):
    book = workbook(Lengths=[["L5 (cm)", 15]], DH_standard=sheet_rows(10.5))
    book["DH_standard"]["D4"].number_format = '0.0" cm"'
    assert_is_capax_5r(files.load(saved(book), "arm.xlsx"))


def test_a_workbook_with_no_header(files):
    rows = [[None, *map(float, row.split(","))] for row in BARE.splitlines()[1:]]
    options = {"convention": "standard", "length_unit": "mm", "columns": "theta,d,a,alpha"}
    assert_is_capax_5r(files.load(saved(workbook(DH=rows, Empty=[])), "arm.xlsx", **options))


def test_a_formula_gives_its_saved_value(files):
    book = workbook(DH=sheet_rows("=H2+5"))
    options = {"convention": "standard", "parameters": {"L5": 150}}
    assert "row 4, column a" in files.refusal(saved(book), **options)
    computed = saved(
        book,
        lambda part: part.replace(b"H2+5</f><v />", b"H2+5</f><v>105</v>").replace(
            b"H2+5</f><v></v>", b"H2+5</f><v>105</v>"
        ),
    )
    assert_is_capax_5r(files.load(computed, **options))


def test_faulty_workbooks_are_refused(files):
    book = workbook(DH=sheet_rows())
    entity = b'<!DOCTYPE x [<!ENTITY a "b">]><worksheet'
    assert "the date" in files.refusal(saved(workbook(DH=sheet_rows(datetime.date(2024, 1, 2)))))
    assert "each of A, B" in files.refusal(saved(workbook(A=sheet_rows(), B=sheet_rows())))
    assert "damaged" in files.refusal(saved(book)[:500])
    assert "unpacks to more" in files.refusal(saved(book, lambda part: part + b" " * 2**20))
    assert "entities" in files.refusal(
        saved(book, lambda part: part.replace(b"<worksheet", entity))
    )


def test_the_manuals_two_examples_are_the_same_arm(files):
    def example(page, language):
        text = (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8")
        return files.load(text.split(f"```{language}\n")[1].split("```")[0])

    for robot in (example("import.md", "text"), example("robot-files.md", "yaml")):
        upright = robot.fk([math.pi / 2] * 3)[:3, 3]
        np.testing.assert_allclose(upright, [0, 0, 0.06 + 0.04 + 0.105 + 0.098 + 0.025], atol=1e-12)
