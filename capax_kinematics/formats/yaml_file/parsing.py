"""From YAML text to nodes, within limits on their number and their depth."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import yaml

from capax_kinematics.errors import CapaxError, FileError
from capax_kinematics.formats.cells.expressions import (
    MAX_NESTING,
)
from capax_kinematics.formats.text import read_text
from capax_kinematics.formats.yaml_file.node import Node
from capax_kinematics.language import tr, translatable

#: The most values in a file, counting each alias as all that it stands for.
MAX_VALUES = 20_000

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
    for key, node in document.value.items() if isinstance(document.value, dict) else ():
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
