"""The options that settle a table or a URDF, as the texts that launch files and nodes pass on."""

import re
from collections.abc import Callable

from capax_kinematics import CapaxError, Robot

#: Each one's name and description. An empty text leaves the matter to the file.
ROBOT_OPTIONS = {
    "convention": "standard, modified or khalil, for a table that does not say.",
    "length_unit": "m, cm, mm or in, for a table that does not say.",
    "angle_unit": "deg or rad, for a table that does not say.",
    "columns": "The columns of a table with no header, such as theta,d,a,alpha.",
    "tip": "The link of a URDF at which the arm ends.",
    "set": "Values for named lengths or xacro arguments, such as L23=105mm,L34=98mm.",
}


def load_robot(source: str, option: Callable[[str], str]) -> Robot:
    """Load an arm. `option` gives the text of each of `ROBOT_OPTIONS`."""
    texts = {name: option(name) for name in ROBOT_OPTIONS}
    settings = _read_settings(texts.pop("set"))
    return Robot.load(source, parameters=settings, **texts)


def _read_settings(text: str) -> dict[str, str]:
    """Split only before a NAME=, since a value may have a space or a decimal comma."""
    settings = {}
    for setting in filter(None, re.split(r"[,; ]+(?=[^\d\s,;=][^\s,;=]* *=)", text.strip())):
        name, _, value = (part.strip() for part in setting.partition("="))
        if not name or not value:
            raise CapaxError(f'set takes NAME=VALUE, such as L23=105mm, not "{setting}".')
        settings[name] = value
    return settings
