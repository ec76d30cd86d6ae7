"""Universal Robots' calibration files, which give each joint's origin as a URDF does.

    kinematics:
      shoulder: {x: 0, y: 0, z: 0.1625, roll: 0, pitch: 0, yaw: 0}

Each joint turns about its own z. A calibrated arm's axes are almost parallel, and no DH table holds
such axes well, so the chain is kept as it is given.
"""

from __future__ import annotations

import math

import numpy as np

from capax_kinematics.errors import located
from capax_kinematics.formats.drafts.frames import frame_of
from capax_kinematics.formats.options import Options, refuse_table_options
from capax_kinematics.formats.yaml_file import Node
from capax_kinematics.language import tr
from capax_kinematics.model.chain import Chain
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.joints import Joint

_UNITS = dict.fromkeys("xyz", "m") | dict.fromkeys(("roll", "pitch", "yaw"), "rad")


def origins_in(document: Node) -> dict[str, Node]:
    """Return the joints of a calibration file by their names, or none if it is another file."""
    section = document.value.get("kinematics") if isinstance(document.value, dict) else None
    entries = section.value if section and isinstance(section.value, dict) else {}
    joints = {name: node for name, node in entries.items() if name != "hash"}
    is_one = any(isinstance(n.value, dict) and "roll" in n.value for n in joints.values())
    return joints if is_one else {}


def arm_of(origins: dict[str, Node], source: str, name: str, options: Options) -> ArmDescription:
    """Return the arm with these joints. The file gives no limits."""
    refuse_table_options(
        tr(
            "{source} gives each joint's origin: it has no DH convention and no named value, and "
            "is in metres and radians. Drop those options.",
            source=source,
        ),
        options,
    )
    fixed = [
        frame_of({key: each.number(_UNITS[key]) for key, each in node.fields(_UNITS).items()})
        for node in origins.values()
    ]
    with located(source):
        chain = Chain(np.array([*fixed, np.eye(4)]), (False,) * len(fixed))
        limits = (-math.inf, math.inf)
        joints = [Joint.with_defaults(each, prismatic=False, limits=limits) for each in origins]
        return ArmDescription(chain, joints, name=name)
