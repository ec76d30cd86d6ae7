"""No command writes over its input, and a write that fails leaves the old file whole."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from capax_tools.cli import main

ROOT = Path(__file__).parents[2]
TABLE = "standard DH\ntheta,d,a,alpha\nq1,0,300 mm,0\nq2,0,100 mm,0\n"
WRITERS = {
    "urdf": ["urdf"],
    "convert": ["convert", "--to", "modified", "--format", "yaml"],
    "explain": ["explain"],
    "diagram": ["diagram"],
    "workspace": ["workspace"],
}
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's files and limits")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def capax(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def in_a_child(*arguments, **options):
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return subprocess.run(
        [sys.executable, "-m", "capax_tools", *arguments],
        env={**os.environ, "PYTHONPATH": paths},
        text=True,
        check=False,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
    )


def assert_refused(result):
    assert result.exit_code == 2, result.output
    assert "would overwrite" in result.output


def test_every_command_with_an_output_is_tested_here():
    commands = {name: main.get_command(None, name) for name in main.list_commands(None)}
    writers = {name for name, each in commands.items() if any("-o" in p.opts for p in each.params)}
    assert writers == {*WRITERS, "calibrate", "check", "exercise", "moveit"}  # with their own tests


@linux_only
@pytest.mark.parametrize("command", WRITERS)
@pytest.mark.parametrize(
    ("source", "output"),
    [
        ("arm.svg", "arm.svg"),
        ("arm.svg", "folder/../arm.svg"),
        ("arm.svg", "symbolic.svg"),
        ("symbolic.svg", "arm.svg"),
        ("arm.svg", "hard.svg"),
        ("~/arm.svg", "arm.svg"),
    ],
)
def test_the_input_is_refused_as_the_output_under_any_name(command, source, output, monkeypatch):
    monkeypatch.setenv("HOME", str(Path.cwd()))
    table = Path("arm.svg")  # a name that `workspace` would write too
    table.write_text(TABLE)
    Path("folder").mkdir()
    Path("symbolic.svg").symlink_to(table)
    os.link(table, "hard.svg")
    assert_refused(capax(*WRITERS[command], source, "-o", output))
    assert table.read_text() == TABLE


@pytest.mark.parametrize("command", [["urdf"], ["calibrate", "--port", "mock"]])
def test_the_file_of_a_built_in_arm_is_an_input_too(command, tmp_path, monkeypatch):
    copy = Path(shutil.copy(ROOT / "config" / "robots" / "capax_5r.yaml", tmp_path))
    before = copy.read_bytes()
    monkeypatch.setattr("capax_kinematics.formats.load._built_in_folder", lambda: tmp_path)
    assert_refused(capax(*command, "capax_5r", "-o", copy))
    assert copy.read_bytes() == before


@pytest.mark.slow
@pytest.mark.parametrize("included", ["parts/long.xacro", "parts/joint.xacro", "parts/sizes.yaml"])
def test_what_a_xacro_file_includes_is_an_input_too(included):
    pytest.importorskip("xacro")
    robot = '<robot name="arm" xmlns:xacro="http://www.ros.org/wiki/xacro">{}</robot>'.format
    texts = {
        "arm.xacro": robot('<xacro:include filename="parts/$(arg model).xacro"/>'),
        "parts/long.xacro": robot('<xacro:include filename="joint.xacro"/>'),
        "parts/joint.xacro": robot(
            '<link name="a"/><link name="b"/><joint name="j" type="continuous">'
            '<parent link="a"/><child link="b"/>'
            """<origin xyz="0 0 ${xacro.load_yaml('sizes.yaml')['height']}"/></joint>"""
        ),
        "parts/sizes.yaml": "height: 0.1",
        "arm.urdf": "an earlier output",
    }
    Path("parts").mkdir()
    for name, text in texts.items():
        Path(name).write_text(text)
    assert_refused(capax("urdf", "arm.xacro", "--set", "model=long", "-o", included))
    assert Path(included).read_text() == texts[included]
    assert capax("urdf", "arm.xacro", "--set", "model=long", "-o", "arm.urdf").exit_code == 0


@pytest.mark.parametrize(
    ("command", "work", "output"),
    [
        ("explain", "capax_tools.explain.solution.worked_solution", "arm.svg"),
        ("explain", "capax_tools.explain.solution.worked_solution", "no/folder.md"),
        ("explain", "capax_tools.explain.solution.worked_solution", "."),
        ("workspace", "capax_tools.workspace.survey.Survey", "arm.svg"),
        ("workspace", "capax_tools.workspace.survey.Survey", "no/folder.png"),
        ("workspace", "capax_tools.workspace.survey.Survey", "reach.docx"),
    ],
)
def test_a_bad_output_is_refused_before_the_long_work(command, work, output, monkeypatch):
    Path("arm.svg").write_text(TABLE)
    monkeypatch.setattr(work, lambda *_: pytest.fail("The work began."))
    assert capax(command, "arm.svg", "-o", output).exit_code == 2


@linux_only
@pytest.mark.parametrize(
    "command",
    [name if name == "urdf" else pytest.param(name, marks=pytest.mark.slow) for name in WRITERS],
)
def test_a_write_that_fails_half_way_leaves_the_old_file(command):
    import resource

    Path("old.svg").write_text("the old contents")
    done = in_a_child(
        *(*WRITERS[command], "planar_3r", "-o", "old.svg"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert done.returncode == 2
    assert "Cannot write old.svg: File too large." in done.stderr
    assert {p.name: p.read_text() for p in Path().iterdir()} == {"old.svg": "the old contents"}


@linux_only
@pytest.mark.slow
def test_dev_stdout_is_the_pipe_or_the_file_that_the_shell_opened():
    arguments, urdf = ("urdf", "planar_3r", "-o", "/dev/stdout"), capax("urdf", "planar_3r").output
    assert in_a_child(*arguments).stdout == urdf
    Path("log").write_text("earlier\n")
    with Path("log").open("a+") as log:
        assert in_a_child(*arguments, stdout=log).returncode == 0
        log.seek(0)
        assert log.read() == "earlier\n" + urdf
