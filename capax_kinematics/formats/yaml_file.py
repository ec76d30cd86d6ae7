"""Bounded YAML whose every value knows where it stands in the file.

Values stay text until they are asked for as something, so 1e-3 and 010 are the numbers they look
like, "no" is a word, and no tag builds an object.
"""

from __future__ import annotations

import math
import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

import yaml

from capax_kinematics.errors import CapaxError, FileError, all_of, located, suggest
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import (
    BARE,
    MAX_NESTING,
    PI,
    UNIT_SCALES,
    parse,
    unit_named,
)
from capax_kinematics.formats.cells.notation import folded, plain
from capax_kinematics.formats.text import read_text
from capax_kinematics.language import tr, translatable
from capax_kinematics.units import LENGTH_UNITS

#: The most values in a file, counting each alias as all that it stands for.
MAX_VALUES = 20_000

_TRUTH = dict.fromkeys(("true", "yes", "on", "vrai", "oui", "1"), True)
_TRUTH |= dict.fromkeys(("false", "no", "off", "faux", "non", "0"), False)
#: The parser's usual complaints, which are entered in the catalogue here.
_REASONS = (
    translatable("could not find expected ':'"),
    translatable("did not find expected ',' or ']'"),
    translatable("did not find expected ',' or '}'"),
    translatable("did not find expected '-' indicator"),
    translatable("did not find expected key"),
    translatable("did not find expected node content"),
    translatable("found character that cannot start any token"),
    translatable("found unexpected end of stream"),
    translatable("found unknown escape character"),
    translatable("mapping values are not allowed in this context"),
    translatable("block sequence entries are not allowed in this context"),
)


@dataclass(frozen=True)
class Node:
    """A value in a file: text, a list, a mapping or nothing. Each accessor checks which."""

    value: str | list[Node] | dict[str, Node] | None
    source: str
    line: int
    column: int

    @property
    def where(self) -> str:
        """The file, the line and the column, for a message."""
        return tr(
            "{source}, line {line}, column {column}",
            source=self.source,
            line=self.line,
            column=self.column,
        )

    def error(self, problem: str) -> FileError:
        """Return an error that points here."""
        return FileError(self.where, problem)

    def entries(self) -> dict[str, Node]:
        """Return a mapping whose keys are the user's own."""
        if self.value is None:
            return {}
        if not isinstance(self.value, dict):
            raise self.error(
                tr('expected "key: value" entries, not {given}.', given=self._description)
            )
        return self.value

    def fields(
        self,
        required: Collection[str],
        optional: Collection[str] = (),
        may_be_empty: Collection[str] = (),
    ) -> dict[str, Node]:
        """Return a mapping with known keys, in any case.

        An empty optional one is left out, unless it is among those that `may_be_empty`.
        """
        known, found = [*required, *optional], {}
        for typed, node in self.entries().items():
            key = re.sub("[ -]", "_", folded(plain(typed[:100])))
            if key not in known:
                raise node.error(
                    tr('unknown key "{typed}". {hint}', typed=typed[:100], hint=suggest(key, known))
                )
            if key in found:
                raise node.error(tr('"{key}" is given twice.', key=key))
            found[key] = node
        if missing := [tr('"{text}"', text=key) for key in required if key not in found]:
            raise self.error(tr("missing {keys}.", keys=all_of(missing)))
        kept = {*required, *may_be_empty}
        return {key: node for key, node in found.items() if node.value is not None or key in kept}

    def items(self, count: int | None = None) -> list[Node]:
        """Return a list, of `count` items if that is given."""
        if not isinstance(self.value, list):
            raise self.error(
                tr("expected a list such as [1, 2], not {given}.", given=self._description)
            )
        if count is not None and len(self.value) != count:
            problem = tr(
                "expected {count} values, not {given}.", count=count, given=len(self.value)
            )
            hint = tr("In a list, decimals take a point.")
            raise self.error(f"{problem} {hint}" if len(self.value) > count else problem)
        return self.value

    def text(self) -> str:
        """Return one value as it is written."""
        if not isinstance(self.value, str):
            raise self.error(tr("expected one value, not {given}.", given=self._description))
        return self.value

    def cell(self) -> Cell:
        """Return one value as a cell of a table."""
        return Cell(self.text(), self.where)

    def number(self, unit: str | None = None) -> float:
        """Return a finite number, which may be arithmetic and have a decimal comma.

        With the `unit` of bare numbers ("deg", "mm"), a suffix or pi overrides it, and the result
        is in radians or metres.
        """
        text = self.text()
        with located(self.where):
            terms = parse(text)
        scales = {BARE: 1.0, PI: math.pi}
        if unit is not None:
            kin = (u for u in UNIT_SCALES if (u in LENGTH_UNITS) == (unit in LENGTH_UNITS))
            scales = {BARE: UNIT_SCALES[unit]} | {f"#{u}": UNIT_SCALES[u] for u in kin}
            scales[PI] = math.pi * (UNIT_SCALES[unit] if unit in LENGTH_UNITS else 1)
        if not terms.keys() <= scales.keys():
            if unit:
                raise self.error(
                    tr('expected a number of {unit}, not "{text}".', unit=unit, text=text)
                )
            raise self.error(tr('expected a number, not "{text}".', text=text))
        return sum(factor * scales[key] for key, factor in terms.items())

    def unit(self, known: Collection[str]) -> str:
        """Return one of these units, however it is spelled."""
        unit = unit_named(self.text()[:100])
        if unit is None or unit not in known:
            raise self.error(
                tr(
                    '"{text}" is no unit for this. Choose from: {choices}.',
                    text=self.text(),
                    choices=", ".join(known),
                )
            )
        return unit

    def integer(self) -> int:
        """Return a whole number."""
        number = self.number()
        if number != round(number):
            raise self.error(tr("expected a whole number, not {given}.", given=self._description))
        return round(number)

    def boolean(self) -> bool:
        """Return true or false, which may be written yes or no, in English or French."""
        if self.text().lower() not in _TRUTH:
            raise self.error(tr("expected true or false, not {given}.", given=self._description))
        return _TRUTH[self.text().lower()]

    @property
    def _description(self) -> str:
        if isinstance(self.value, str):
            return tr('"{text}"', text=self.value[:60])
        if self.value is None:
            return tr("nothing")
        return tr("a list") if isinstance(self.value, list) else tr("a mapping")


def read_yaml(path: str | os.PathLike[str], newest_format: int = 1) -> Node:
    """Return the document in a file, unless its `format` is newer than `newest_format`."""
    return parse_yaml(read_text(path), str(path), newest_format)


def parse_yaml(
    text: str, source: str, newest_format: int = 1, max_values: int = MAX_VALUES
) -> Node:
    """Do what `read_yaml` does, for text that comes from `source`."""
    text = re.sub("[\u00a0\u202f]", " ", text).expandtabs(4)
    text = re.sub(r"(?m)^```\w*$", "", text)  # the fence of a snippet copied from Markdown
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        document = _Builder(yaml.parse(text, loader), source, max_values).document()
    except yaml.MarkedYAMLError as error:
        place = _at(error.problem_mark, source)
        raise place.error(
            tr("this is not valid YAML: {reason}.", reason=tr(str(error.problem)))
        ) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, max(text.find(chr(error.character)), 0)) + 1
        raise FileError(
            tr("{source}, line {line}", source=source, line=line),
            tr("YAML allows no control character."),
        ) from None
    for key, node in document.entries().items():
        if key.lower() == "format" and not 1 <= node.integer() <= newest_format:
            problem = tr(
                "this file has format {given}, and this capax reads format {newest}.",
                given=node.integer(),
                newest=newest_format,
            )
            advice = tr("Update capax.")
            raise node.error(f"{problem} {advice}" if node.integer() > newest_format else problem)
    return document


def _at(mark: Any, source: str) -> Node:
    return Node(None, source, mark.line + 1, mark.column + 1)


class _Builder:
    """Turns the parser's events into nodes, and stops as soon as a limit is passed."""

    def __init__(self, events: Iterator[Any], source: str, max_values: int) -> None:
        self._events = events
        self._source = source
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._values = 0
        self._max_values = max_values

    def document(self) -> Node:
        starts = (event for event in self._events if isinstance(event, yaml.DocumentStartEvent))
        found = None
        for _ in starts:
            node = self._node(next(self._events), 0)
            if node.value is not None:
                if found:
                    raise node.error(tr("a second document starts here. A file holds one."))
                found = node
        if found is None:
            raise CapaxError(tr("{source} is empty.", source=self._source))
        return found

    def _node(self, event: Any, depth: int) -> Node:
        node, before = _at(event.start_mark, self._source), self._values
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise node.error(
                    tr("no &{anchor} is complete before this alias.", anchor=event.anchor)
                )
            self._count(node, self._anchors[event.anchor][1])
            return self._anchors[event.anchor][0]
        self._count(node, 1)
        if depth > MAX_NESTING:
            raise node.error(tr("this nests deeper than the limit of {most}.", most=MAX_NESTING))
        if event.tag and not re.fullmatch(r"!|tag:yaml.org,2002:[a-z]+", event.tag):
            raise node.error(tr("the tag {tag} is not allowed.", tag=event.tag))
        if isinstance(event, yaml.ScalarEvent):
            if event.style:
                node = replace(node, value=event.value)
            elif event.value not in ("", "~", "null", "Null", "NULL"):
                node = replace(node, value=_without_curly_quotes(event.value))
        else:
            children = []
            while not isinstance(child := next(self._events), yaml.CollectionEndEvent):
                children.append(self._node(child, depth + 1))
            is_list = isinstance(event, yaml.SequenceStartEvent)
            node = replace(node, value=children if is_list else _mapping(children))
        if event.anchor:
            self._anchors[event.anchor] = node, self._values - before
        return node

    def _count(self, node: Node, values: int) -> None:
        self._values += values
        if self._values > self._max_values:
            raise node.error(
                tr(
                    "with its aliases, the file passes the limit of {most} values.",
                    most=self._max_values,
                )
            )


def _without_curly_quotes(text: str) -> str:
    return text if text.isascii() else re.sub(r"^[“‘«] ?(.*?) ?[”’»]$", r"\1", text)


def _mapping(children: list[Node]) -> dict[str, Node]:
    merged: dict[str, Node] = {}
    entries: dict[str, Node] = {}
    for key_node, node in zip(children[::2], children[1::2], strict=True):
        key, value = key_node.text(), node
        if key == "<<":
            for other in node.value if isinstance(node.value, list) else [node]:
                merged = other.entries() | merged
            continue
        if node.value is None and _join_decimal_comma(entries, key_node):
            continue
        if node.value is None and ":" in key:  # {a:0}, typed without the space
            key, _, rest = key.partition(":")
            value = replace(key_node, value=rest)
        if key in entries:
            raise key_node.error(
                tr('"{key}" is given twice, first on line {line}.', key=key, line=entries[key].line)
            )
        is_block = value.line != key_node.line and not isinstance(value.value, str)
        entries[key] = replace(key_node, value=value.value) if is_block else value
    return merged | entries


def _join_decimal_comma(entries: dict[str, Node], stray: Node) -> bool:
    """Mend {d: 10,5}, in which YAML sees d = 10 and then a key 5 with no value."""
    if not entries:
        return False
    key, last = next(reversed(entries.items()))
    if not isinstance(last.value, str) or not re.search(
        r"\d \d", f"{last.value[-1:]} {stray.text()[:1]}"
    ):
        return False
    if (stray.line, stray.column) != (last.line, last.column + len(last.value) + 1):
        return False
    entries[key] = replace(last, value=f"{last.value},{stray.value}")
    return True
