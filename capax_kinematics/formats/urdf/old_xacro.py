"""Read xacro as ROS 1 did before Noetic, when a tag did not need the prefix "xacro:".

Today's xacro copies such a tag to its output, and so drops the joints that it stood for.
"""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import Any
from xml.dom.minidom import Document, Element

#: These have no other meaning directly under <robot>.
_DEFINITIONS = ("include", "macro", "property")
#: A macro is often named after the tag that it writes. That tag is no call.
_URDF_TAGS = {
    *("link", "joint", "material", "transmission", "gazebo", "ros2_control", "sensor"),
    *("inertial", "inertia", "mass", "visual", "collision", "geometry", "origin", "color"),
    *("box", "cylinder", "sphere", "mesh", "parent", "child", "axis", "limit", "mimic", "dynamics"),
}


def with_prefixes(document: Document) -> Document:
    """Put the prefix on xacro's own tags."""
    for element in document.getElementsByTagName("*"):
        is_outermost = element.parentNode is document.documentElement
        if element.tagName == "insert_block" or (is_outermost and element.tagName in _DEFINITIONS):
            element.tagName = element.nodeName = f"xacro:{element.tagName}"
    return document


class BareCalls:
    """Stands in for xacro's `handle_macro_call`, and knows a call that has no prefix.

    A newer file may use a macro's name for a plain tag. So these calls count only in a second
    run, once the first has left one directly under <robot>.
    """

    def __init__(self, handle: Callable[[Element, Any, Any], bool]) -> None:
        self._handle = handle
        self._seen: set[str] = set()
        self.are_followed = False

    def __call__(self, element: Element, macros: Container[str], symbols: object) -> bool:
        """Expand an element if it calls a macro, and tell whether it does."""
        if element.tagName in macros and element.tagName not in _URDF_TAGS:
            self._seen.add(element.tagName)
            if self.are_followed:
                element.tagName = element.nodeName = f"xacro:{element.tagName}"
        return self._handle(element, macros, symbols)

    def are_left_in(self, output: Document) -> bool:
        """Tell whether a run has copied a call to the top of its output."""
        return any(
            each.nodeName in self._seen for top in output.childNodes for each in top.childNodes
        )
