"""A YAML or JSON document as the values of a program, so that the same search finds its table."""

from __future__ import annotations

import re

from capax_kinematics.formats.source_code.values import Record, Text, Value
from capax_kinematics.formats.yaml_file import Node


def value_of(node: Node) -> Value:
    """Return a record, a list or a text."""
    if isinstance(node.value, dict):
        record = Record(node.line)
        record.update({key: value_of(each) for key, each in node.value.items()})
        record.lines = {key: each.line for key, each in node.value.items()}
        return record
    if isinstance(node.value, list):
        return list(map(value_of, node.value))
    return Text(node.value or "", node.line, node.column)


def comments_of(text: str) -> dict[int, str]:
    """Return the comments by their line."""
    found = (re.search(r"(?:^|\s)#(.*)", line) for line in text.split("\n"))
    return {number: each[1].strip("# ") for number, each in enumerate(found, 1) if each}
