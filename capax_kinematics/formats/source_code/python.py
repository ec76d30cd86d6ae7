"""Parse Python into its syntax tree and its comments."""

from __future__ import annotations

import ast
import io
import re
import tokenize
import warnings

from capax_kinematics.errors import FileError
from capax_kinematics.formats.source_code.values import MAX_TOKENS, at_line, too_much_code
from capax_kinematics.language import tr


def parse_python(text: str, source: str) -> tuple[list[ast.stmt], dict[int, str]]:
    """Return a file's statements, and its comments and docstrings by their line."""
    try:
        try:
            return _parse(text, source)
        except SyntaxError:  # many published tables are as old as Python 2's print
            return _parse(re.sub(r"(?m)^([ \t]*print) +(?=[^ (=])", r"\1, ", text), source)
    except (SyntaxError, ValueError, tokenize.TokenError) as error:
        raise FileError(
            at_line(source, line) if (line := getattr(error, "lineno", 0)) else source,
            tr("this is not valid Python: {reason}.", reason=error.args[0]),
        ) from None


def _parse(text: str, source: str) -> tuple[list[ast.stmt], dict[int, str]]:
    comments, count = {}, 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of the file's own style
        for token in tokenize.generate_tokens(io.StringIO(text).readline):
            count = 0 if token.type == tokenize.NEWLINE else count + 1
            if token.type == tokenize.COMMENT:
                comments[token.start[0]] = token.string.strip("# ")
            if count > MAX_TOKENS:
                raise too_much_code(at_line(source, token.start[0]))
        tree = ast.parse(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            comments |= enumerate(map(str.strip, str(node.value.value).split("\n")), node.lineno)
    return tree.body, comments
