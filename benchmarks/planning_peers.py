"""The other planners, each given the same shapes and the same pairs as a capax `Planner`."""

from itertools import combinations

import mujoco
import numpy as np
from ompl import base, geometric, util
from roboplan import core, rrt

from capax_kinematics import Planner, Robot
from capax_kinematics.arrays import Array
from capax_kinematics.body import Shape, collision_shapes, fingers
from capax_kinematics.planning.search import TIME_LIMIT
from capax_kinematics.rotations import quaternion_from_matrix, rpy_from_matrix

#: rad between two checks on an edge, roboplan's default. The tool moves up to 5 cm in it.
EDGE_STEP = 0.05
#: rad, the longest edge of a tree. Of 0.25 to 4, both peers are about quickest from 0.5 to 2.
RANGE = 1.0

util.setLogLevel(util.LogLevel.LOG_NONE)
util.RNG.setSeed(1)


def opening(robot: Robot) -> float | None:
    """Return the gap at which every library holds the fingers."""
    return robot.gripper.max_opening if robot.gripper else None


def rigid_shapes(robot: Robot) -> dict[str, list[Shape]]:
    """Return each part's shapes. The open fingers' are in the frame of the last link."""
    shapes, pose = dict(collision_shapes(robot)), np.eye(4)
    for finger in fingers(robot):
        pose = pose @ finger.pose(opening(robot))
        shapes[finger.link] = [shape.moved(pose) for shape in shapes[finger.link]]
    return shapes


def unchecked_pairs(planner: Planner) -> list[tuple[str, str]]:
    """Return the pairs of the arm's parts that capax does not check."""
    checked = set(map(frozenset, planner.checker.pairs))
    parts = [name for name, shapes in rigid_shapes(planner.robot).items() if shapes]
    return [pair for pair in combinations(parts, 2) if frozenset(pair) not in checked]


def _words(values: Array) -> str:
    return " ".join(map(repr, map(float, values)))


def urdf_of(robot: Robot, shapes: dict[str, list[Shape]]) -> str:
    """Return a URDF of the arm's joints with these shapes. Further parts are fixed to the last."""

    def origin(pose: Array) -> str:
        return (
            f'<origin xyz="{_words(pose[:3, 3])}" rpy="{_words(rpy_from_matrix(pose[:3, :3]))}"/>'
        )

    def collision(shape: Shape) -> str:
        size = f'size="{_words(shape.size)}"'
        if shape.kind != "box":
            size = " ".join(map('{}="{}"'.format, ("radius", "length"), shape.size))
        geometry = f"<geometry><{shape.kind} {size}/></geometry>"
        return f"<collision>{origin(shape.pose)}{geometry}</collision>"

    def joint(name: str, kind: str, parent: str, child: str, inside: str) -> str:
        ends = f'<parent link="{parent}"/><child link="{child}"/>'
        return f'<joint name="{name}" type="{kind}">{ends}{inside}</joint>'

    links = robot.link_names
    parts = dict.fromkeys([*links, "tool0"], ()) | shapes
    text = [
        f'<link name="{name}">{"".join(map(collision, own))}</link>' for name, own in parts.items()
    ]
    for i, each in enumerate(robot.joints):
        limit = f'lower="{each.lower}" upper="{each.upper}" velocity="{each.max_velocity}"'
        inside = f'{origin(robot.chain.fixed[i])}<axis xyz="0 0 1"/><limit {limit} effort="1"/>'
        kind = "prismatic" if each.prismatic else "revolute"
        text.append(joint(each.name, kind, links[i], links[i + 1], inside))
    for name in list(parts)[len(links) :]:
        inside = origin(robot.chain.fixed[-1]) if name == "tool0" else ""
        text.append(joint(f"to_{name}", "fixed", links[-1], name, inside))
    return f'<robot name="{robot.name}">{"".join(text)}</robot>'


def _mjcf_of(planner: Planner) -> str:
    def placed(pose: Array) -> str:
        wxyz = np.roll(quaternion_from_matrix(pose[:3, :3]), 1)
        return f'pos="{_words(pose[:3, 3])}" quat="{_words(wxyz)}"'

    def geom(shape: Shape) -> str:
        halves = np.divide(shape.size, {"box": 2, "cylinder": [1, 2], "sphere": 1}[shape.kind])
        return f'<geom type="{shape.kind}" size="{_words(halves)}" {placed(shape.pose)}/>'

    def geoms(shapes: list[Shape]) -> str:
        return "".join(map(geom, shapes))

    robot, shapes = planner.robot, rigid_shapes(planner.robot)
    arm = "".join(f'<body name="{f.link}">{geoms(shapes[f.link])}</body>' for f in fingers(robot))
    for i in reversed(range(len(robot.joints))):
        link, kind = robot.link_names[i + 1], "slide" if robot.chain.prismatic[i] else "hinge"
        inside = f'<joint type="{kind}"/>{geoms(shapes[link])}{arm}'
        arm = f'<body name="{link}" {placed(robot.chain.fixed[i])}>{inside}</body>'
    scene = geoms([obstacle.shape for obstacle in planner.scene.obstacles])
    excluded = "".join(f'<exclude body1="{a}" body2="{b}"/>' for a, b in unchecked_pairs(planner))
    return (
        '<mujoco><compiler boundmass="1" boundinertia="1"/>'
        '<option ccd_tolerance="1e-3">'
        '<flag filterparent="disable" multiccd="disable" nativeccd="disable"/></option>'
        f'<worldbody>{scene}<body name="base_link">{geoms(shapes["base_link"])}{arm}</body>'
        f"</worldbody><contact>{excluded}</contact></mujoco>"
    )


class OmplWithMujoco:
    """OMPL's RRT-Connect. MuJoCo does only its kinematics and its collisions."""

    name = "OMPL with MuJoCo"

    def __init__(self, planner: Planner) -> None:
        model = mujoco.MjModel.from_xml_string(_mjcf_of(planner))
        data, n = mujoco.MjData(model), len(planner.robot.joints)
        values, kinematics, collision = data.qpos, mujoco.mj_kinematics, mujoco.mj_collision

        def is_free(q: Array) -> bool:
            values[:] = q[:n]
            kinematics(model, data)
            collision(model, data)
            return not data.ncon

        self.is_free = is_free
        space, bounds = base.RealVectorStateSpace(n), base.RealVectorBounds(n)
        for j, (lower, upper) in enumerate(planner.robot.limits.tolist()):
            bounds.setLow(j, lower)
            bounds.setHigh(j, upper)
        space.setBounds(bounds)
        self._setup = geometric.SimpleSetup(space)
        self._setup.setStateValidityChecker(is_free)
        information = self._setup.getSpaceInformation()
        information.setStateValidityCheckingResolution(EDGE_STEP / space.getMaximumExtent())
        search = geometric.RRTConnect(information)
        search.setRange(RANGE)
        self._setup.setPlanner(search)
        self._setup.setup()
        self._ends = space.allocState(), space.allocState()

    def prepare(self, start: Array, goal: Array) -> None:
        """Do all that is not the search."""
        self._setup.clear()
        for state, q in zip(self._ends, (start, goal), strict=True):
            state[: len(q)] = q.tolist()
        self._setup.setStartAndGoalStates(*self._ends)

    def search(self) -> bool:
        """Tell whether a route was found."""
        self._setup.solve(base.timedPlannerTerminationCondition(TIME_LIMIT))
        return self._setup.haveExactSolutionPath()


class Roboplan:
    """roboplan's RRT-Connect, on Pinocchio and coal."""

    name = "roboplan"

    def __init__(self, planner: Planner) -> None:
        robot, shapes = planner.robot, rigid_shapes(planner.robot)
        scene = core.Scene("scene", core.loadUrdfSceneDescriptionFromXml(urdf_of(robot, shapes)))
        kinds = {
            "box": (scene.addBoxGeometry, core.Box),
            "cylinder": (scene.addCylinderGeometry, core.Cylinder),
            "sphere": (scene.addSphereGeometry, core.Sphere),
        }
        unchecked = unchecked_pairs(planner)
        for obstacle in planner.scene.obstacles:
            add, solid = kinds[obstacle.shape.kind]
            pose = np.array(obstacle.shape.pose, order="F")
            add(obstacle.name, "universe", solid(*obstacle.shape.size), pose, np.ones(4))
            unchecked += [(obstacle.name, "base_link")] if shapes["base_link"] else []
        unchecked += combinations([obstacle.name for obstacle in planner.scene.obstacles], 2)
        scene.setCollisions(unchecked, False)
        self.collides, self._names = scene.hasCollisions, robot.joint_names
        options = rrt.RRTOptions(
            max_nodes=100_000,
            max_connection_distance=RANGE,
            collision_check_step_size=EDGE_STEP,
            max_planning_time=TIME_LIMIT,
            rrt_connect=True,
        )
        self._search = rrt.RRT(scene, options)
        self._search.setRngSeed(1)

    def prepare(self, start: Array, goal: Array) -> None:
        """Do all that is not the search."""
        self._ends = [core.JointConfiguration(self._names, np.array(q)) for q in (start, goal)]

    def search(self) -> bool:
        """Tell whether a route was found."""
        try:
            self._search.plan(*self._ends)
        except RuntimeError:
            return False
        return True
