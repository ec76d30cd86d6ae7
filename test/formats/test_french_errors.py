"""Whatever is wrong with a file can be said in French, with no English left."""

import ast
import re
import warnings
from pathlib import Path

import pytest

import capax_kinematics
from capax_kinematics import CapaxError, CapaxWarning, Robot, Scene
from capax_kinematics.language import speaking
from support.tables import CSV, english_in

ROW = "{theta: q1, d: 0, a: 0.1, alpha: 0}"
YAML = f"convention: standard\njoints:\n  - {ROW}\n"
JOINT = '<joint name="j" type="continuous"><parent link="a"/><child link="b"/></joint>'
URDF = f'<robot><link name="a"/><link name="b"/>{JOINT}</robot>'
PAR = "sigma = {0}\nalpha = {0}\nd = {0}\ntheta = {t1}\nr = {0}\n"
CELLS = (
    *("9O", "", "1/0", "(5)", "2 +", "(1", "nan", "sin(1)", "L^2", "2^1000", "1 ? 2", "5 deg"),
    *("sqrt(2 mm)", "1e20", "q9", "1,250", "L9", "sqrt(-1)", "2^(1 mm)", "asin(1 mm)"),
)
FAULTY = [
    *(("a.csv", CSV.replace(",105,", f',"{cell}",'), {}) for cell in CELLS),
    *(("a.csv", CSV.replace("q2", cell), {}) for cell in ("2*q2", "q1", "q2+q7", "q2=3", "5 mm")),
    *(("a.csv", text, {}) for text in ("", "bonjour", "1,2,3,4", "theta,d,a\n1,2,3", "\0\1\2\3\4")),
    ("a.csv", "theta,d,a,alpha\nq1,L1,100,1\n0,d2,0,0", {}),
    ("a.csv", "theta,d,a,alpha\nq1,0,0,1.57\nq2,0,0,90", {}),
    ("a.csv", "theta,d,a,alpha", {}),
    ("a.csv", "theta,d,a,r,alpha\nq1,0,0,0,0", {}),
    ("a.csv", "sigma,theta,d,a,alpha\n1,q1,0,0,0", {}),
    ("a.csv", "sigma,theta,d,a,alpha\n7,q1,0,0,0", {}),
    ("a.csv", "theta,d,a,alpha,sign\nq1,0,0,0,-1", {}),
    ("a.csv", "theta,d,a,alpha,min,max\nq1,0,0,0,90,10", {"convention": "standard"}),
    ("a.csv", CSV + CSV, {}),
    ("a.pdf", CSV, {}),
    ("a.xlsx", "PK\3\4", {}),
    ("a.csv", CSV, {"convention": "modified"}),
    ("a.csv", CSV, {"convention": "craigg"}),
    ("a.csv", CSV, {"length_unit": "pied"}),
    ("a.csv", CSV, {"tip": "b"}),
    ("a.csv", CSV, {"columns": "theta,d,a,alpha"}),
    ("a.csv", CSV, {"parameters": {"L1": 1}}),
    *(("a.yaml", text, {}) for text in ("joints: [", "joints: {a", "a: b: c", "joints: []", "[1]")),
    *(
        ("a.yaml", f"{YAML}{line}\n", {})
        for line in (
            *("format: 9", "nme: x", "base: {xyz: [1, 2, 3, 4]}", "poses: {p: [1, 2]}", "name: []"),
            *("units: {length: deg}", "gripper: peut-être", "gripper: {max_opening: 0}"),
            *("parameters: {A: B, B: A}", "body: {link_9: {sphere: 1}}", "body: {link_1: {}}"),
            *("body: {link_1: {sphere: -1}}", "body: {link_1: {sphere: 90 m}}", "joints: 1"),
        )
    ),
    ("a.yaml", YAML.replace(", alpha: 0", ""), {}),
    ("a.yaml", YAML.replace("0}", "0, limits: [0, 1 rad]}") + "poses: {p: [50.123456 rad]}", {}),
    ("a.par", PAR.replace("r = {0}", ""), {}),
    ("a.par", PAR + "Z = {" + "2, " * 15 + "1}", {}),
    *(("a.urdf", text, {}) for text in ("<robot>", "<a></b>", "<a/>", "<robot/>", "<robot a=1/>")),
    ("a.urdf", URDF.replace("continuous", "fixed"), {}),
    ("a.urdf", URDF.replace('link="b"', 'link="c"'), {}),
    ("a.urdf", URDF.replace("</joint>", '<origin xyz="1"/></joint>'), {}),
    ("a.urdf", URDF.replace("</joint>", '<mimic joint="k"/></joint>'), {}),
    ("a.urdf", URDF.replace('"b"/><j', '"b"><visual><geometry/></visual></link><j'), {}),
    (
        "a.urdf",
        URDF.replace("</robot>", '<link name="c"/>' + re.sub('"[jb]"', '"c"', JOINT) + "</robot>"),
        {},
    ),
    ("a.urdf", URDF, {"convention": "standard"}),
    pytest.param("a.urdf", URDF.replace('"j"', '"$(arg nom)"'), {}, marks=pytest.mark.slow),
    *(
        ("scene", f"obstacles: [{obstacle}]", {})
        for obstacle in (
            *(
                "{name: a}",
                "{sphere: 1, xyz: [0, 0, 0]}",
                "{name: a, sphere: 20 m, xyz: [0, 0, 0]}",
            ),
            *("{name: a, sphere: 50, xyz: [0, 0, 0]}", "{name: a, sphere: R}", "{name: floor}"),
            "{name: a, sphere: 1, xyz: [0, 0, 0], rpy: [0, 0, 9*pi]}",
        )
    ),
]


def complaint(name, options):
    """Return the error or the warning that a file gives."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises((CapaxError, Warning)) as caught:
            Scene.load(name) if name == "scene" else Robot.load(name, **options)
    return str(caught.value)


@pytest.mark.parametrize(("name", "text", "options"), FAULTY)
def test_a_faulty_file_is_explained_in_french(tmp_path, monkeypatch, name, text, options):
    monkeypatch.chdir(tmp_path)
    Path(name).write_text(text, "utf-8")
    with speaking("fr"):
        french = complaint(name, options)
    assert english_in(french) == [], french
    assert french != complaint(name, options)


def test_a_place_is_french_and_python_stays_english(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text(CSV.replace("180", "18O"))
    Path("b.csv").mkdir()
    with speaking("fr"):
        assert complaint("a.csv", {}).startswith("a.csv, ligne 4, colonne alpha\u00a0: impossible")
        assert complaint("b.csv", {}).endswith("c'est un dossier.")
    monkeypatch.setenv("CAPAX_LANG", "fr")
    assert complaint("a.csv", {}).startswith("a.csv, row 4, column alpha: cannot read")


def test_no_reader_raises_a_sentence_that_is_not_translated():
    def sentences(node):
        if isinstance(node, ast.Constant) and re.search("[a-z]{2} [a-z]{2}", str(node.value)):
            yield node.value
        elif not (isinstance(node, ast.Call) and ast.unparse(node.func) in ("tr", "tr_count")):
            for child in ast.iter_child_nodes(node):
                yield from sentences(child)

    files = Path(capax_kinematics.__file__).with_name("formats").rglob("*.py")
    nodes = (
        n for f in files if f.name != "writing.py" for n in ast.walk(ast.parse(f.read_bytes()))
    )
    assert [text for node in nodes if isinstance(node, ast.Raise) for text in sentences(node)] == []


def test_the_warning_of_a_missing_mesh_is_in_french(tmp_path):
    visual = '<visual><geometry><mesh filename="absent.stl"/></geometry></visual>'
    path = tmp_path / "a.urdf"
    path.write_text(URDF.replace('<link name="b"/>', f'<link name="b">{visual}</link>'))
    with speaking("fr"), pytest.warns(CapaxWarning, match="ces maillages sont introuvables"):
        Robot.load(path)
