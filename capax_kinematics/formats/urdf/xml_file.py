"""Bounded XML whose every element knows its line. Entities are refused, so none is expanded."""

from __future__ import annotations

from dataclasses import dataclass, field
from xml.parsers import expat

from capax_kinematics.errors import FileError

MAX_XML_NESTING = 100
MAX_ELEMENTS = 100_000


@dataclass
class Element:
    """An element without its text, of which a URDF has none that matters here."""

    tag: str
    attributes: dict[str, str]
    where: str
    children: list[Element] = field(default_factory=list)

    def error(self, problem: str) -> FileError:
        """Return an error that points here."""
        return FileError(self.where, problem)

    def all(self, tag: str) -> list[Element]:
        """Return the children with this tag."""
        return [child for child in self.children if child.tag == tag]

    def child(self, tag: str) -> Element:
        """Return the one child with this tag, or an empty one in its place."""
        first, *others = self.all(tag) or [Element(tag, {}, self.where)]
        if others:
            raise others[0].error(f"<{self.tag}> has more than one <{tag}>.")
        return first

    def required(self, key: str) -> str:
        """Return an attribute that must be there."""
        if not self.attributes.get(key, "").strip():
            raise self.error(f'<{self.tag} {key}="..."> is missing.')
        return self.attributes[key]


def parse_xml(text: str, source: str) -> Element:
    """Return the root element."""
    parser = expat.ParserCreate()
    stack, count = [Element("", {}, source)], 0
    content = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(content))

    def here() -> str:
        line, column = parser.CurrentLineNumber + skipped, parser.CurrentColumnNumber + 1
        return f"{source}, line {line}, column {column}"

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if len(stack) > MAX_XML_NESTING or count > MAX_ELEMENTS:
            raise FileError(
                here(), f"the limit is {MAX_ELEMENTS} elements, {MAX_XML_NESTING} deep."
            )
        element = Element(tag, attributes, here())
        stack[-1].children.append(element)
        stack.append(element)

    def refuse(*_: object) -> None:
        raise FileError(
            here(), "XML entities and defaults are not allowed. Write their values out."
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise FileError(
            here(), f"this is not valid XML: {expat.ErrorString(error.code)}."
        ) from None
    return stack[0].children[0]
