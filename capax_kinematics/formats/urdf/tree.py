"""A URDF's tree of links, and the place in it where the arm ends."""

from __future__ import annotations

import re
from collections.abc import Mapping

from capax_kinematics.errors import CapaxError, suggest
from capax_kinematics.formats.options import OptionNeeded
from capax_kinematics.formats.urdf.xml_file import Element
from capax_kinematics.language import tr, tr_count

MAX_LINKS = 2000


class Tree:
    """The links, and for each but the root the joint that carries it."""

    def __init__(self, document: Element) -> None:
        self.links = _by_name(document.all("link"))
        if not self.links:
            raise document.error(
                tr(
                    "there is no <link>. If this file only defines macros, load the one that uses "
                    "them."
                )
            )
        self._parent_joint: dict[str, Element] = {}
        self._children: dict[str, list[str]] = {link: [] for link in self.links}
        self.joints = _by_name(document.all("joint"))
        for joint in self.joints.values():
            parent, child = self._link(joint, "parent"), self._link(joint, "child")
            if self._parent_joint.setdefault(child, joint) is not joint:
                raise joint.error(
                    tr(
                        'the link "{child}" has two parents. Closed loops are not supported.',
                        child=child,
                    )
                )
            self._children[parent].append(child)
        #: For each link that hangs from a root, the number of joints that move it.
        self._depth = {link: 0 for link in self.links if link not in self._parent_joint}
        reached = list(self._depth)
        for link in reached:
            for child in self._children[link]:
                moves = self._parent_joint[child].required("type") != "fixed"
                self._depth[child] = self._depth[link] + moves
                reached.append(child)
        if looped := [link for link in self.links if link not in self._depth]:
            raise self._parent_joint[looped[0]].error(
                tr('the joints above "{link}" form a loop.', link=looped[0])
            )

    def path_to(self, link: str) -> list[Element]:
        """Return the joints from the root down to a link."""
        joints = []
        while link in self._parent_joint:
            joints.append(self._parent_joint[link])
            link = self._link(joints[-1], "parent")
        return joints[::-1]

    def below(self, link: str) -> list[tuple[str, Element]]:
        """Return a link's children, each with the joint that carries it."""
        return [(child, self._parent_joint[child]) for child in self._children[link]]

    def evident_tip(self, source: str) -> str:
        """Return the one link named tool0, or else the one moving end if no jaw carries it."""
        moving = [link for link in self.links if self._depth[link]]
        ends = [link for link in moving if not self._children[link]]
        if not ends:
            raise CapaxError(tr("{source} has no joint that moves.", source=source))
        if len(tools := [link for link in moving if link.endswith("tool0")]) == 1:
            return tools[0]
        palm = self._palm(ends[0]) if len(ends) == 1 else None
        if len(ends) == 1 and palm not in moving:
            return ends[0]
        candidates = (
            "  - "
            + tr_count(
                "{link} ({count} joint)", "{link} ({count} joints)", self._depth[link], link=link
            )
            for link in moving
            if len(self._children[link]) != 1 or link == palm
        )
        question = tr(
            "{source} leaves open where the arm ends. Give --tip a link, such as:", source=source
        )
        raise OptionNeeded("\n".join([question, *candidates]), ["tip"])

    def _palm(self, end: str) -> str | None:
        """Return the link before the last joint, if the names say that this joint grips."""
        last = [joint for joint in self.path_to(end) if joint.required("type") != "fixed"][-1]
        name, child = last.required("name").lower(), self._link(last, "child").lower()
        grips = re.search("grip|pince", name) and not re.search("roll|pitch|yaw|rot|wrist", name)
        is_jaw = re.search("jaw|finger|claw|doigt", f"{name} {child}")
        return self._link(last, "parent") if grips or is_jaw else None

    def _link(self, joint: Element, role: str) -> str:
        name = joint.child(role).required("link")
        if name not in self.links:
            raise joint.child(role).error(
                tr('there is no link "{name}". {hint}', name=name, hint=suggest(name, self.links))
            )
        return name


def _by_name(elements: list[Element]) -> Mapping[str, Element]:
    named: dict[str, Element] = {}
    for element in elements:
        if len(named) == MAX_LINKS:
            raise element.error(tr("the limit is {most} {tag}s.", most=MAX_LINKS, tag=element.tag))
        if named.setdefault(element.required("name"), element) is not element:
            raise element.error(
                tr(
                    'two {tag}s are called "{name}".',
                    tag=element.tag,
                    name=element.required("name"),
                )
            )
    return named
