"""A URDF's tree of links."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from capax_kinematics.arrays import Array
from capax_kinematics.errors import suggest
from capax_kinematics.formats.urdf.values import motion_of, origin_of
from capax_kinematics.formats.urdf.xml_file import Element
from capax_kinematics.language import tr
from capax_kinematics.rotations import transform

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
        self._parent: dict[str, str] = {}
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
            self._parent[child] = parent
            self._children[parent].append(child)
        #: For each link that hangs from a root, the number of joints that move it.
        self.depth = {link: 0 for link in self.links if link not in self._parent_joint}
        self.roots, reached = list(self.depth), list(self.depth)
        self._moving_from: dict[str, list[Element]] = {}
        self._origins: dict[str, Array] = {}
        for link in reached:
            for child in self._children[link]:
                moves = self._parent_joint[child].required("type") != "fixed"
                self.depth[child] = self.depth[link] + moves
                reached.append(child)
        if looped := [link for link in self.links if link not in self.depth]:
            raise self._parent_joint[looped[0]].error(
                tr('the joints above "{link}" form a loop.', link=looped[0])
            )

    def path_to(self, link: str) -> list[Element]:
        """Return the joints from the root down to a link."""
        joints = []
        while link in self._parent_joint:
            joints.append(self._parent_joint[link])
            link = self._parent[link]
        return joints[::-1]

    def moving_to(self, link: str) -> list[Element]:
        """Return the joints that move a link, from the root down."""
        return [joint for joint in self.path_to(link) if joint.required("type") != "fixed"]

    def carrier(self, links: Iterable[str]) -> str | None:
        """Return the last link from which all of these hang, unless that is a root."""
        levels = zip(*map(self.path_to, links), strict=False)
        shared = [child_of(first) for first, *others in levels if all(j is first for j in others)]
        return shared[-1] if shared else None

    def below(self, link: str) -> list[tuple[str, Element]]:
        """Return a link's children, each with the joint that carries it."""
        return [(child, self._parent_joint[child]) for child in self._children[link]]

    def fixed_to(self, link: str) -> list[str]:
        """Return a link, and all that hang from it by fixed joints alone."""
        links = [link]
        for each in links:
            links += [c for c in self._children[each] if self.depth[c] == self.depth[link]]
        return links

    def branches(self, link: str) -> list[Element]:
        """Return the moving joints that hang from a link, or from what is fixed below it."""
        below = (pair for each in self.fixed_to(link) for pair in self.below(each))
        return [joint for child, joint in below if self.depth[child] > self.depth[link]]

    def moving_from(self, joint: Element) -> list[Element]:
        """Return a moving joint and all the moving joints below it, the nearest first."""
        if (name := joint.required("name")) not in self._moving_from:
            joints = self._moving_from[name] = [joint]
            for each in joints:
                joints += self.branches(child_of(each))
        return self._moving_from[name]

    def pose(self, link: str, values: Mapping[str, float] | None = None) -> Array:
        """Return a link's pose in its root, given some joints' values. The others are at 0."""
        pose = transform()
        for joint in self.path_to(link):
            if (name := joint.required("name")) not in self._origins:
                self._origins[name] = origin_of(joint)
            pose = pose @ self._origins[name]
            if value := (values or {}).get(name):
                pose = pose @ motion_of(joint, value)
        return pose

    def has_shapes(self, link: str) -> bool:
        """Tell whether a link is more than a frame."""
        return any(each.tag in ("visual", "collision") for each in self.links[link].children)

    def _link(self, joint: Element, role: str) -> str:
        name = joint.child(role).required("link")
        if name not in self.links:
            raise joint.child(role).error(
                tr('there is no link "{name}". {hint}', name=name, hint=suggest(name, self.links))
            )
        return name


def parent_of(joint: Element) -> str:
    """Return the link from which a joint hangs."""
    return joint.child("parent").required("link")


def child_of(joint: Element) -> str:
    """Return the link that a joint carries."""
    return joint.child("child").required("link")


def leader_of(joint: Element) -> str | None:
    """Return the name of the joint that this one mimics, if any."""
    return joint.child("mimic").attributes.get("joint")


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
