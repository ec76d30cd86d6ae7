"""Whatever the code imports is declared, for pip in setup.py and for rosdep in package.xml."""

import ast
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).parents[2]
SOURCE = ["capax_kinematics", "capax_driver", "capax_tools"]
OURS = {*SOURCE, "benchmarks", "capax", "joiner", "support"}
ON_PYPI = {"coal": "pin", "pinocchio": "pin", "serial": "pyserial", "yaml": "pyyaml"}
ON_PYPI |= {"markdown_it": "rich", "PIL": "matplotlib", "websockets": "viser"}  # come with those
ON_PYPI |= {"rosgraph_msgs": "rclpy"}
ON_PYPI |= {"roboticstoolbox": "roboticstoolbox-python", "spatialmath": "roboticstoolbox-python"}
BUILT_BY_PIP = {path.parent.name for path in ROOT.glob("pip_interfaces/*/package.xml")}
#: It has no wheel. rviz_node looks for it first, and does without.
ONLY_IN_A_SYSTEM_ROS = {"interactive_markers"}
RUNTIME = ["REQUIREMENTS", "ROS_MESSAGES", "ROS_RUNTIME", "view"]


def imported_by(*folders):
    modules = set()
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                modules |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module)
    return {module.partition(".")[0] for module in modules} - OURS - sys.stdlib_module_names


def listed_in_setup(*names):
    """Return the distributions in these lists of setup.py, each a constant or an extra."""
    module = ast.parse((ROOT / "setup.py").read_text(encoding="utf-8"))
    lists = {ast.unparse(n.targets[0]): n.value for n in module.body if isinstance(n, ast.Assign)}
    lists |= dict(zip((k.value for k in lists["EXTRAS"].keys), lists["EXTRAS"].values, strict=True))
    items = (item for name in names for item in lists[name].elts if isinstance(item, ast.Constant))
    return {re.match(r"(?:ros-)?([\w-]+)", item.value)[1].lower() for item in items}


@pytest.mark.parametrize(
    ("folders", "extras"),
    [([*SOURCE, "examples"], []), (["test"], ["test"]), (["benchmarks"], ["bench"])],
)
def test_setup_py_declares_every_import(folders, extras):
    modules = imported_by(*folders) - BUILT_BY_PIP - ONLY_IN_A_SYSTEM_ROS
    needed = {ON_PYPI.get(module, module).lower().replace("_", "-") for module in modules}
    assert needed - listed_in_setup(*RUNTIME, *extras) == set()


def test_package_xml_declares_every_import_but_the_view_extra():
    manifest = ElementTree.parse(ROOT / "package.xml").getroot()
    keys = (each.text for each in manifest if each.tag in {"depend", "exec_depend"})
    declared = {key.removeprefix("python3-").removesuffix("-pip") for key in keys}
    assert imported_by(*SOURCE, "launch") - declared <= {"viser", "websockets"}
