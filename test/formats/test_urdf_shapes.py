"""The shapes and the meshes of an imported URDF. Pinocchio is the oracle for their places."""

import subprocess
import sys
import warnings
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner

from capax_kinematics import CapaxWarning, Robot
from capax_kinematics.body import collision_shapes, is_estimated, link_shapes, meshes
from capax_tools.cli import main
from support.arms import BUILT_IN
from support.files import Files
from support.solids import are_inside, assert_same_body, block, bracket, in_base, moved

pytestmark = pytest.mark.filterwarnings("error::capax_kinematics.CapaxWarning")

BOX, BALL = '<box size="0.1 0.04 0.02"/>', '<sphere radius="0.03"/>'
STL = block([0.1, 0.04, 0.02]).export(file_type="stl")
DAE = """<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit name="cm" meter="0.01"/><up_axis>Y_UP</up_axis></asset>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><phong>
<diffuse><color>1 0 0 1</color></diffuse></phong></technique></profile_COMMON></effect>
</library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh><source id="p">
<float_array id="a" count="9">0 0 0 10 0 0 0 4 2</float_array>
<technique_common><accessor source="#a" count="3" stride="3"><param name="X" type="float"/>
<param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="1" material="s"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p>
</triangles></mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="scene"><node id="n"><translate>0 0 5</translate>
<instance_geometry url="#g"><bind_material><technique_common>
<instance_material symbol="s" target="#m"/></technique_common></bind_material></instance_geometry>
</node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>"""


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.urdf")


def shape(geometry, role="collision", more=""):
    origin = '<origin xyz="0.05 0.01 -0.02" rpy="0.3 -0.4 0.5"/>'
    return f"<{role}>{origin}<geometry>{geometry}</geometry>{more}</{role}>"


def mesh(address, role="collision", scale="1 1 1"):
    return shape(f'<mesh filename="{address}" scale="{scale}"/>', role)


def link(parent, name, shapes="", kind="revolute", axis="0 1 0", upper=1.5, more=""):
    return (
        f'<link name="{name}">{shapes}</link><joint name="to_{name}" type="{kind}">'
        f'<parent link="{parent}"/><child link="{name}"/><axis xyz="{axis}"/>'
        '<origin xyz="0.02 0 0.15" rpy="0.2 0 1"/>'
        f'<limit lower="0.01" upper="{upper}" effort="1" velocity="1"/>{more}</joint>'
    )


def urdf(hand, *others):
    arm = [link("root", "upper", shape(BOX)), link("upper", "tool0", hand, axis="-1 0 0")]
    parts = "\n".join([*arm, *others])
    return f'<robot name="sample"><link name="root">{shape(BALL)}</link>\n{parts}</robot>'


def whole_arm(files):
    """Save an arm with each kind of shape, of mesh and of side part."""
    files.save("<package><name>kit</name></package>", "kit/package.xml")
    files.save(bracket().apply_scale(1000).export(file_type="stl"), "kit/meshes/jaw.STL")
    files.save(bracket().export(file_type="obj"), "kit/meshes/hand.obj")
    files.save(DAE.replace('"0.01"', '"1"'), "kit/meshes/plate.dae")  # Pinocchio ignores the unit.
    follows = '<mimic joint="to_jaw" multiplier="0.02" offset="0.0098"/>'
    text = urdf(
        mesh("package://kit/meshes/hand.obj") + shape(BOX, "visual", '<material name="red"/>'),
        '<material name="red"><color rgba="1 0 0 0.5"/></material>',
        link("upper", "camera", shape('<cylinder radius="0.02" length="0.1"/>'), "fixed"),
        link(
            "root", "plate", mesh("package://kit/meshes/plate.dae", scale="0.01 0.01 0.01"), "fixed"
        ),
        link("tool0", "jaw", mesh("package://kit/meshes/jaw.STL", scale="0.001 -0.001 0.002")),
        link("jaw", "pad", shape(BOX), "prismatic", "1 0 0", 0.0398, follows),
    )
    return files.save(text, "kit/urdf/arm.urdf")


def test_every_part_is_where_pinocchio_has_it_wherever_the_side_joints_are(files):
    pinocchio = pytest.importorskip("pinocchio")
    path = whole_arm(files)
    robot, model = Robot.load(path), pinocchio.buildModelFromUrdf(str(path))
    kind, folders = pinocchio.GeometryType.COLLISION, [str(files.folder)]
    geometry = pinocchio.buildGeomFromUrdf(model, str(path), kind, package_dirs=folders)
    data, placed, random = model.createData(), geometry.createData(), np.random.default_rng(0)
    assert not is_estimated(robot)
    for _ in range(20):
        q = random.uniform(model.lowerPositionLimit, model.upperPositionLimit)
        pinocchio.updateGeometryPlacements(model, data, geometry, placed, q)
        ours = in_base(robot, q[:2])
        for part, pose in zip(geometry.geometryObjects, placed.oMg, strict=True):
            shapes = ours[robot.link_names[min(part.parentJoint, 2)]]
            if hasattr(part.geometry, "vertices"):
                points = moved(pose.homogeneous, part.geometry.vertices())
                assert are_inside(shapes, points, 1e-7).all(), part.name
            elif part.parentJoint > 2:
                points = moved(pose.homogeneous, block(2 * part.geometry.halfSide).vertices)
                assert are_inside(shapes, points).all(), part.name
            else:
                assert any(np.allclose(s.pose, pose.homogeneous) for s in shapes), part.name


@pytest.mark.parametrize("convention", ["standard", "khalil"])
def test_the_body_survives_a_robot_file_in_another_folder_and_a_urdf_again(files, convention):
    source, other = whole_arm(files), files.save("", "elsewhere/arm.yaml")
    back = files.save("", "third/arm.urdf")
    for command in (
        ["convert", source, "--to", convention, "-o", other],
        ["urdf", other, "-o", back],
    ):
        assert CliRunner().invoke(main, list(map(str, command))).output == ""
    robot = Robot.load(source)
    for copy in (Robot.load(other), Robot.load(back), files.load(robot.to_urdf())):
        assert_same_body(robot, copy)
        assert not is_estimated(copy)
    assert [each.rgba for each in link_shapes(robot)["link_2"]] == [(1, 0, 0, 0.5)]


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("convention", ["standard", "modified"])
def test_our_own_urdf_comes_back_with_its_gripper_and_its_estimates(files, name, convention):
    robot = Robot.load(name).to_convention(convention)
    back = files.load(robot.to_urdf())
    assert (back.gripper, is_estimated(back)) == (robot.gripper, True)
    assert_same_body(robot, back)


def test_what_was_edited_in_our_own_urdf_is_kept(files):
    document = ElementTree.fromstring(Robot.load("capax_5r").to_urdf())
    document.find("link[@name='link_2']/collision/geometry/box").set("size", "0.05 0.05 0.1")
    document.find("joint/mimic").set("multiplier", "-1")
    robot = files.load(ElementTree.tostring(document))
    assert collision_shapes(robot)["link_2"][1].size == (0.05, 0.05, 0.1)
    assert robot.gripper is None


def test_each_kind_of_shape_stands_in_for_the_other_and_none_means_no_body(files):
    robot = files.load(urdf(shape(BOX, "visual"), link("tool0", "tip", shape(BALL), "fixed")))
    assert [each.kind for each in collision_shapes(robot)["link_2"]] == ["box", "sphere"]
    assert [each.kind for each in link_shapes(robot)["link_1"]] == ["box"]
    assert collision_shapes(files.load(urdf("")))["link_2"] == []
    bare = files.load(urdf("").replace(shape(BOX), "").replace(shape(BALL), ""))
    assert is_estimated(bare)
    assert all(collision_shapes(bare).values())


@pytest.mark.parametrize(
    "address",
    [
        "package://kit/my meshes/a.stl",
        "package://kit/my%20meshes/a.stl",
        "file://$(find kit)/my meshes/a.stl",
        "../my meshes/a.stl",
        r"..\my meshes\a.stl",
        "file://../my meshes/a.stl",
        "file://FOLDER/kit/my meshes/a.stl",
        "FOLDER/kit/my meshes/a.stl",
    ],
)
def test_a_mesh_is_found_by_any_local_address(files, address):
    path = files.save(STL, "kit/my meshes/a.stl")
    text = urdf(mesh(address.replace("FOLDER", str(files.folder))))
    robot = files.load(text, "kit/urdf/arm.urdf")
    assert f'filename="file://{path}"' in robot.to_urdf()


def test_a_mesh_of_an_installed_package_keeps_its_address(files, monkeypatch):
    files.save(STL, "install/share/kit/a.stl")
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(files.folder / "install"))
    assert '"package://kit/a.stl"' in files.load(urdf(mesh("package://kit/a.stl"))).to_urdf()


def test_a_daes_unit_and_colour_count_and_an_objs_byte_order_mark_does_not(files):
    triangle = [(0, 0, 0.05), (0.1, 0, 0.05), (0, 0.04, 0.07)]
    obj = "\ufeff" + "".join(f"v {x} {y} {z}\r\n" for x, y, z in [*triangle, (9, 9, 9)]) + "f 1 2 3"
    for name, text, rgba in (("a.dae", DAE, (1, 0, 0, 1)), ("a.obj", obj, None)):
        (surface,) = meshes.surfaces(meshes.MeshFile.at(str(files.save(text, name))))
        np.testing.assert_allclose(surface.vertices[surface.faces[0]], triangle, atol=1e-8)
        assert surface.rgba == rgba


def warnings_of(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = action()
    return result, [str(each.message) for each in caught if each.category is CapaxWarning]


def assert_hand_is_estimated(robot):
    bare = Robot(robot.chain, robot.joints)
    assert is_estimated(robot)
    assert_same_body(robot, bare, ["link_2"])
    assert [each.kind for each in collision_shapes(robot)["link_1"]] == ["box"]


def test_missing_meshes_get_one_warning_and_their_link_an_estimate(files):
    addresses = ["package://absent/a.stl", "b.stl", "https://127.0.0.1:9/c.stl"]
    path = files.save(urdf("".join(map(mesh, addresses))))
    robot, (advice, message) = warnings_of(lambda: Robot.load(path))
    assert advice.startswith('The package "absent" was not found.')
    assert all(address in message for address in addresses)
    assert_hand_is_estimated(robot)
    assert_hand_is_estimated(files.load(robot.to_urdf(), "again.urdf"))
    with warnings.catch_warnings():
        warnings.simplefilter("default")
        run = CliRunner().invoke(main, ["convert", str(path), "--to", "standard"])
        assert "estimated for link_2." in CliRunner().invoke(main, ["info", str(path)]).output
    assert run.output.startswith(f"Warning: {advice}\nWarning: {path}: these meshes were not found")
    assert 'mesh: "package://absent/a.stl"' in run.output


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("a.stl", STL[:300], "a.stl: it "),
        ("a.stl", "version https://git-lfs.github.com/spec/v1\n", "no triangle"),
        ("a.stl", STL[:100] + np.float32("nan").tobytes() + STL[104:], "not finite"),
        ("a.stl", bracket().export(file_type="stl"), "20 triangles"),
        ("a.obj", "#" * 5000, "the limit for a mesh"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nf 1 2 7\n", "damaged"),
        ("a.dae", DAE[:500], "damaged"),
        ("a.dae", f'<!DOCTYPE r [<!ENTITY a "aa">]>{DAE}', "entities"),
        ("a.step", "ISO-10303-21;", "only STL, OBJ and DAE"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_an_unreadable_mesh_gets_one_warning_and_an_estimate(
    files, monkeypatch, name, content, reason
):
    monkeypatch.setattr(meshes, "MAX_TRIANGLES", 20)
    monkeypatch.setattr(meshes, "MAX_MESH_BYTES", 4000)
    path, robot = files.save(content, name), files.load(urdf(mesh(name)))
    _, (message,) = warnings_of(lambda: assert_hand_is_estimated(robot))
    assert str(path) in message
    assert reason in message


def test_a_mesh_in_millimetres_with_no_scale_gets_a_warning(files):
    files.save(block([100, 40, 20]).export(file_type="stl"), "a.stl")
    assert not is_estimated(files.load(urdf(mesh("a.stl", scale="0.001"))))
    with pytest.warns(CapaxWarning, match=r"(?s)scale of 0\.001.*a\.stl: it is 100 m across"):
        collision_shapes(files.load(urdf(mesh("a.stl"))))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (urdf(shape('<box size="0.1 0,2"/>')), "needs 3 finite numbers"),
        (urdf(shape('<cylinder radius="0.1"/>')), 'length="..."> is missing'),
        (urdf(shape('<sphere radius="-1"/>')), "cannot be negative"),
        (urdf(shape("<cone/>")), "<cone> is no box"),
        (urdf(shape("")), "needs one shape"),
        (urdf(mesh("a.stl", scale="0 1 1")), "cannot be 0"),
        (urdf("", link("tool0", "load", shape(BOX), "floating")), "could be anywhere"),
        (urdf("", link("tool0", "rod", shape(BOX), "prismatic", upper="inf")), "no limits"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_faulty_shape_gets_a_warning_with_its_line_and_the_arm_still_loads(files, text, reason):
    robot, (message,) = warnings_of(lambda: files.load(text))
    assert "arm.urdf, line" in message
    assert reason in message
    assert_hand_is_estimated(robot)


def test_too_many_shapes_or_side_joints_get_a_warning(files):
    with pytest.warns(CapaxWarning, match="501 shapes, and the limit is 500"):
        assert not files.load(urdf(shape(BALL) * 499)).body.shapes
    tail = [link(f"t{i - 1}" if i else "tool0", f"t{i}") for i in range(13)]
    with pytest.warns(CapaxWarning, match="12 moving joints"):
        assert is_estimated(files.load(urdf("", *tail)))


def test_forward_kinematics_loads_no_mesh_library(files):
    script = (
        "import sys; from capax_tools.cli import main;"
        f"main(['fk', {str(whole_arm(files))!r}, 'home'], standalone_mode=False);"
        "sys.exit('trimesh' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
