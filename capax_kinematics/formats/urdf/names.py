"""What the names in a URDF tell of its links and joints. Each pattern is for `says`."""

from __future__ import annotations

import re
from functools import lru_cache

#: The names of tool frames, the surest first.
TOOLS = (
    r"\btcp\b|\btool (center|centre)",
    r"\btool( ?(0|frame|tip|point))?( link)?$|\boutil$",
    r"\bgrasp|\bgrip(per)? (frame|tip|center|centre|point)",
    r"\b(ee|eef|end ?eff(ector)?|effector|effecteur)( link| frame)?$",
    r"\b(ee|eef|end ?eff(ector)?)\b",
)
#: These name a tool frame only on a link that is nothing but a frame.
BARE_TOOLS = r"\b(gripper|tip|end|endpoint)( link| frame)?$"
PALM = r"\bpalm|\bhand\b|\bpaume"
FINGER = r"finger|jaw|claw|knuckle|thumb|doigt|\bmors\b|machoire"
#: A wrist is often named after the gripper that it turns, so these words prove less.
GRIP = r"grip|pince|clamp|\bpinza|\bgreifer"
WRIST = r"roll|pitch|yaw|rot|wrist|poignet|twist|spin|\bbase\b|palm"
#: The parts of a linkage that hang beside the arm.
ROD = r"\b(rod|linkage|crank|piston|strut|bielle|biellette)\b|\bparallel(?!\w* (grip|jaw))"
#: Sensors, and links that only hold shapes for another.
ACCESSORY = (
    r"cam(era)?\b|optical|realsense|\b(imu|lidar|laser|depth)\b|\b(sc|visual|collision|inertia)$"
)
_LONGEST_NAME = 200


def says(pattern: str, *names: str) -> bool:
    """Search the words of some names: "leftFinger_1" reads "left finger 1"."""
    return any(re.search(pattern, _words(name[-_LONGEST_NAME:])) for name in names)


@lru_cache(maxsize=1024)
def _words(name: str) -> str:
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", name)).lower()
