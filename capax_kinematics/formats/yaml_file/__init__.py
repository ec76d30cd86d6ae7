"""Bounded YAML whose every value knows where it stands in the file.

Values stay text until they are asked for as something, so 1e-3 and 010 are the numbers they look
like, "no" is a word, and no tag builds an object.
"""

from capax_kinematics.formats.yaml_file.node import Node, plain_key
from capax_kinematics.formats.yaml_file.parsing import parse_yaml, read_yaml

__all__ = ["Node", "parse_yaml", "plain_key", "read_yaml"]
