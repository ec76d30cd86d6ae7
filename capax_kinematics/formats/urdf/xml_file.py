"""Bounded XML whose every element knows its line. Entities are refused, so none is expanded."""

from __future__ import annotations

from dataclasses import dataclass, field
from xml.parsers import expat

from capax_kinematics.errors import FileError
from capax_kinematics.language import tr, translatable

MAX_XML_NESTING = 100
MAX_ELEMENTS = 100_000
#: The parser's usual complaints, which are entered in the catalogue here.
_REASONS = (
    translatable("duplicate attribute"),
    translatable("junk after document element"),
    translatable("mismatched tag"),
    translatable("no element found"),
    translatable("not well-formed (invalid token)"),
    translatable("syntax error"),
    translatable("unclosed token"),
    translatable("undefined entity"),
)


@dataclass
class Element:
    """An element. Of its text, only the first piece that is not blank is kept."""

    tag: str
    attributes: dict[str, str]
    where: str
    children: list[Element] = field(default_factory=list)
    text: str = ""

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
            raise others[0].error(
                tr("<{parent}> has more than one <{tag}>.", parent=self.tag, tag=tag)
            )
        return first

    def required(self, key: str) -> str:
        """Return an attribute that must be there."""
        if not self.attributes.get(key, "").strip():
            raise self.error(tr('<{parent} {key}="..."> is missing.', parent=self.tag, key=key))
        return self.attributes[key]


def parse_xml(text: str, source: str) -> Element:
    """Return the root element."""
    parser = expat.ParserCreate()
    stack, count = [Element("", {}, source)], 0
    content = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(content))

    def here() -> str:
        line, column = parser.CurrentLineNumber + skipped, parser.CurrentColumnNumber + 1
        return tr("{source}, line {line}, column {column}", source=source, line=line, column=column)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if len(stack) > MAX_XML_NESTING or count > MAX_ELEMENTS:
            raise FileError(
                here(),
                tr(
                    "the limit is {most} elements, {depth} deep.",
                    most=MAX_ELEMENTS,
                    depth=MAX_XML_NESTING,
                ),
            )
        element = Element(tag, attributes, here())
        stack[-1].children.append(element)
        stack.append(element)

    def add_text(text: str) -> None:
        stack[-1].text = stack[-1].text or text.strip()

    def refuse(*_: object) -> None:
        raise FileError(
            here(), tr("XML entities and defaults are not allowed. Write their values out.")
        )

    parser.StartElementHandler = start
    parser.CharacterDataHandler = add_text
    parser.EndElementHandler = lambda _: stack.pop()
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise FileError(
            here(), tr("this is not valid XML: {reason}.", reason=tr(expat.ErrorString(error.code)))
        ) from None
    return stack[0].children[0]
