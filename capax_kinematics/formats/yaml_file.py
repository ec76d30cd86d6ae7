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

from capax_kinematics.errors import CapaxError, FileError, located, suggest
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
from capax_kinematics.units import LENGTH_UNITS

#: The most values in a file, counting each alias as all that it stands for.
MAX_VALUES = 20_000

_TRUTH = dict.fromkeys(("true", "yes", "on", "vrai", "oui", "1"), True)
_TRUTH |= dict.fromkeys(("false", "no", "off", "faux", "non", "0"), False)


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
        return f"{self.source}, line {self.line}, column {self.column}"

    def error(self, problem: str) -> FileError:
        """Return an error that points here."""
        return FileError(self.where, problem)

    def entries(self) -> dict[str, Node]:
        """Return a mapping whose keys are the user's own."""
        if self.value is None:
            return {}
        if not isinstance(self.value, dict):
            raise self.error(f'expected "key: value" entries, not {self._description}.')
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
                raise node.error(f'unknown key "{typed[:100]}". {suggest(key, known)}')
            if key in found:
                raise node.error(f'"{key}" is given twice.')
            found[key] = node
        if missing := [f'"{key}"' for key in required if key not in found]:
            raise self.error(f"missing {' and '.join(missing)}.")
        kept = {*required, *may_be_empty}
        return {key: node for key, node in found.items() if node.value is not None or key in kept}

    def items(self, count: int | None = None) -> list[Node]:
        """Return a list, of `count` items if that is given."""
        if not isinstance(self.value, list):
            raise self.error(f"expected a list such as [1, 2], not {self._description}.")
        if count is not None and len(self.value) != count:
            hint = " In a list, decimals take a point." if len(self.value) > count else ""
            raise self.error(f"expected {count} values, not {len(self.value)}.{hint}")
        return self.value

    def text(self) -> str:
        """Return one value as it is written."""
        if not isinstance(self.value, str):
            raise self.error(f"expected one value, not {self._description}.")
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
            raise self.error(f'expected a number{f" of {unit}" if unit else ""}, not "{text}".')
        return sum(factor * scales[key] for key, factor in terms.items())

    def unit(self, known: Collection[str]) -> str:
        """Return one of these units, however it is spelled."""
        unit = unit_named(self.text()[:100])
        if unit is None or unit not in known:
            raise self.error(
                f'"{self.text()}" is no unit for this. Choose from: {", ".join(known)}.'
            )
        return unit

    def integer(self) -> int:
        """Return a whole number."""
        number = self.number()
        if number != round(number):
            raise self.error(f"expected a whole number, not {self._description}.")
        return round(number)

    def boolean(self) -> bool:
        """Return true or false, which may be written yes or no, in English or French."""
        if self.text().lower() not in _TRUTH:
            raise self.error(f"expected true or false, not {self._description}.")
        return _TRUTH[self.text().lower()]

    @property
    def _description(self) -> str:
        if isinstance(self.value, str):
            return f'"{self.value[:60]}"'
        if self.value is None:
            return "nothing"
        return "a list" if isinstance(self.value, list) else "a mapping"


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
        raise place.error(f"this is not valid YAML: {error.problem}.") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, max(text.find(chr(error.character)), 0)) + 1
        raise FileError(f"{source}, line {line}", "YAML allows no control character.") from None
    for key, node in document.entries().items():
        if key.lower() == "format" and not 1 <= node.integer() <= newest_format:
            raise node.error(
                f"this file has format {node.integer()}, and this capax reads format "
                f"{newest_format}.{' Update capax.' if node.integer() > newest_format else ''}"
            )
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
                    raise node.error("a second document starts here. A file holds one.")
                found = node
        if found is None:
            raise CapaxError(f"{self._source} is empty.")
        return found

    def _node(self, event: Any, depth: int) -> Node:
        node, before = _at(event.start_mark, self._source), self._values
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise node.error(f"no &{event.anchor} is complete before this alias.")
            self._count(node, self._anchors[event.anchor][1])
            return self._anchors[event.anchor][0]
        self._count(node, 1)
        if depth > MAX_NESTING:
            raise node.error(f"this nests deeper than the limit of {MAX_NESTING}.")
        if event.tag and not re.fullmatch(r"!|tag:yaml.org,2002:[a-z]+", event.tag):
            raise node.error(f"the tag {event.tag} is not allowed.")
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
                f"with its aliases, the file passes the limit of {self._max_values} values."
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
            raise key_node.error(f'"{key}" is given twice, first on line {entries[key].line}.')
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
