"""Where $(find) and package:// look for a package, and what they say if it is not there."""

import numpy as np
import pytest

from capax_kinematics import CapaxWarning, Robot
from capax_kinematics.formats import packages
from capax_kinematics.formats.packages import Packages
from support.files import Files
from support.urdfs import joint, solid, urdf

pytestmark = pytest.mark.filterwarnings("error::capax_kinematics.CapaxWarning")

ARM = "ws/src/arm_repo/arm/urdf/arm.urdf"
TEXT = urdf(joint("root", "tool0", shapes=solid('<mesh filename="package://kit/a.stl"/>')))
ROBOT_FILE = """format: 1
convention: standard
units: {length: m, angle: rad}
joints: [{theta: 0, d: 0.1, a: 0.1, alpha: 0}]
body: {link_1: [{mesh: "package://kit/a.stl"}]}
"""


@pytest.fixture
def files(tmp_path, monkeypatch):
    for variable in ("AMENT_PREFIX_PATH", "ROS_PACKAGE_PATH"):
        monkeypatch.delenv(variable, raising=False)
    return Files(tmp_path, ARM)


def kit(files, folder, name="kit"):
    """Save a package, and return the path of its mesh."""
    manifest = f"<package><!-- <name>old</name> --><name>\n {name} </name></package>"
    files.save(manifest, f"{folder}/package.xml")
    return str(files.save("", f"{folder}/a.stl"))


def mesh_of(robot):
    return robot.body.shapes["link_1"][0].file


def missed(files, text=TEXT, name=ARM):
    """Return the first warning about an arm whose mesh is not found."""
    with pytest.warns(CapaxWarning) as caught:
        assert mesh_of(files.load(text, name)) == "package://kit/a.stl"
    return str(caught[0].message)


@pytest.mark.parametrize(
    "folder", ["ws/src/kit-2.0", "ws/src/other/kit", "ws/src/vendor/other/common/named_otherwise"]
)
def test_a_package_is_found_anywhere_in_the_workspace(files, folder):
    expected = kit(files, folder)
    kit(files, "ws/src/decoy/kit", "toolkit")
    assert mesh_of(files.load(TEXT)) == mesh_of(files.load(ROBOT_FILE, ARM + ".yaml")) == expected


@pytest.mark.parametrize("mark", ["arm/.git/HEAD", "arm/package.xml"])
def test_a_clone_beside_the_arms_is_found_with_no_src_folder(files, mark):
    expected = kit(files, "code/other/kit")
    assert "was not found" in missed(files, name="code/arm/arm.urdf")
    files.save("<package><name>arm</name></package>", f"code/{mark}")
    assert mesh_of(files.load(TEXT, "code/arm/arm.urdf")) == expected


@pytest.mark.parametrize("folder", ["kit", "kit-main"])
def test_a_parent_folder_needs_no_package_xml(files, folder):
    expected = str(files.save("", f"{folder}/a.stl"))
    assert mesh_of(files.load(TEXT, f"{folder}/urdf/arm.urdf")) == expected


def test_the_nearest_package_comes_first(files, monkeypatch):
    files.save("", "ws/src/arm_repo/.git")
    for folder in ("ws/src/other/kit", "ws/src/arm_repo/common/kit"):
        expected = kit(files, folder)
        assert mesh_of(files.load(TEXT)) == expected
    for variable, folder in (("ROS_PACKAGE_PATH", "lib/x"), ("AMENT_PREFIX_PATH", "opt/share/kit")):
        monkeypatch.setenv(variable, str(files.folder / folder.partition("/")[0]))
        expected = kit(files, folder)
        assert mesh_of(files.load(TEXT)) == expected
    expected = kit(files, "ws/src/arm_repo/kit")
    assert mesh_of(files.load(TEXT)) == expected


def test_two_copies_are_named_and_the_variable_chooses(files, monkeypatch):
    folders = [files.folder / f"ws/src/{each}/kit" for each in "ab"]
    meshes = [kit(files, each) for each in folders]
    assert f"both in {folders[0]} and in {folders[1]}" in missed(files)
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(folders[1]))
    assert mesh_of(files.load(TEXT)) == meshes[1]


@pytest.mark.parametrize("mark", ["COLCON_IGNORE", "CATKIN_IGNORE", "kit/AMENT_IGNORE"])
def test_what_colcon_ignores_is_no_second_copy(files, mark):
    expected = kit(files, "ws/src/new/kit")
    kit(files, "ws/src/.hidden/kit")
    kit(files, "ws/src/new/kit/test/kit")
    kit(files, "ws/src/old/kit")
    files.save("", f"ws/src/old/{mark}")
    assert mesh_of(files.load(TEXT)) == expected


def test_links_are_followed_once_and_lead_back_to_their_workspace(files):
    expected = kit(files, "ws/src/other/kit")
    real = files.save(TEXT, "elsewhere/arm/arm.urdf")
    try:
        for name, target in (("arm", real.parent), ("other/loop", files.folder / "ws/src")):
            (files.folder / "ws/src" / name).symlink_to(target, target_is_directory=True)
    except OSError:
        pytest.skip("This user may not make symbolic links.")
    assert mesh_of(Robot.load(files.folder / "ws/src/arm/arm.urdf")) == expected


@pytest.mark.parametrize(("text", "name"), [(TEXT, ARM), (ROBOT_FILE, "arm.yaml")], ids=["u", "r"])
def test_a_missing_package_gets_advice_that_works(files, monkeypatch, text, name):
    expected = str(files.save("", "far/away/kit/a.stl"))
    assert "add its folder to the environment variable ROS_PACKAGE_PATH" in missed(
        files, text, name
    )
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(files.folder / "far/away/kit"))
    assert mesh_of(files.load(text, name)) == expected


@pytest.mark.parametrize(
    "part",
    [
        '<xacro:include filename="$(find kit)/a.xacro"/>',
        """<xacro:property name="p" value="$(find kit)/a.yaml"/><a b="${xacro.load_yaml(p)}"/>""",
    ],
    ids=["include", "yaml"],
)
def test_xacro_says_how_to_point_at_the_package(files, part):
    refusal = files.refusal(urdf('<a b="$(find unused)"/>', part))
    assert 'The package "kit" was not found.' in refusal
    assert refusal.endswith("ROS_PACKAGE_PATH.")


@pytest.mark.parametrize(("limit", "least"), [("MAX_DEPTH", 3), ("MAX_FOLDERS", 6)])
def test_a_search_is_bounded(files, monkeypatch, limit, least):
    expected = kit(files, "ws/src/a/b/kit")
    monkeypatch.setattr(packages, limit, least)
    assert mesh_of(files.load(TEXT)) == expected
    monkeypatch.setattr(packages, limit, least - 1)
    assert "was not found" in missed(files)


def test_any_name_or_manifest_finds_a_folder_or_gets_advice(files):
    rng, path = np.random.default_rng(0), files.save(TEXT)
    pieces = ["kit", "<name>", "</name>", "<!--", "-->", "\0", "..", " ", "é", "{", "*", "x" * 300]
    for _ in range(60):
        name, manifest = ("".join(rng.choice(pieces, rng.integers(1, n))) for n in (3, 9))
        files.save(manifest, "ws/src/other/any/package.xml")
        around = Packages(path)
        folder = around.find(name)
        assert folder.is_dir() if folder else name in around.advice()[name]
