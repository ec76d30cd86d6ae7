"""Parse MATLAB into a Python syntax tree, so that one reader follows both languages.

Each statement is respelled token by token, and parsed by `ast`. The spellings that differ are:

    [a b; c d]   _matrix([a, b], [c, d])        a * b    a @ b        1:n    1 | n
    x'           x.T                            a .* b   a * b        x(:)   x(...)

A statement that cannot be parsed gives an unknown value to whatever it assigns.
"""

from __future__ import annotations

import ast
import keyword
import re
from collections.abc import Iterator
from typing import NamedTuple, TypeVar, cast

from capax_kinematics.errors import FileError
from capax_kinematics.formats.cells.expressions import MAX_NESTING
from capax_kinematics.formats.source_code.values import MAX_TOKENS, at_line
from capax_kinematics.language import tr

_TOKEN = re.compile(
    r"(?P<space>[^\S\n]+)|(?P<comment>[%#].*)|(?P<more>\.\.\..*\n?)"
    r"|(?P<number>(?:[0-9]+(?:\.(?![*/^']|\.\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*)|(?P<string>\"[^\"\n]*\")|\.[*/^']|[=~!<>+*/-]=|&&|\|\||[\s\S]"
)
_QUOTED = re.compile(r"(?P<string>'(?:[^'\n]|'')*')")
_SPELLINGS = {
    "*": "@",
    ".*": "*",
    "./": "/",
    "^": "**",
    ".^": "**",
    "'": ".T",
    ".'": ".T",
    ":": "|",
    "~=": "!=",
    "~": "not",
    "!": "not",
    "&&": "and",
    "&": "and",
    "||": "or",
    "|": "or",
    "true": "True",
    "false": "False",
    "}": ")",
    "{": "(",
}
_UNKNOWN = "lambda: 0"
_OPENERS = ("if", "for", "parfor", "while", "switch", "try", "function")
_SECTIONS = ("classdef", "properties", "methods", "arguments")
_CLAUSES = ("elseif", "else", "case", "otherwise", "catch")
_ENDS = ("end", "endif", "endfor", "endwhile", "endswitch", "endfunction", "end_try_catch")

_Statement = TypeVar("_Statement", bound=ast.stmt)


class _Token(NamedTuple):
    kind: str
    text: str
    line: int
    after_space: bool

    @property
    def ends_a_value(self) -> bool:
        return bool(self.kind) or self.text in (")", "]", "}", "'", ".'")


def parse_matlab(text: str, source: str) -> tuple[list[ast.stmt], dict[int, str]]:
    """Return a file's statements, and its comments by their line."""
    comments: dict[int, str] = {}
    blocks: list[list[ast.stmt]] = [[]]
    owners: list[ast.stmt | None] = [None]
    for tokens in _statements(text, comments):
        word, line = tokens[0].text, tokens[0].line
        if word == "function" and isinstance(owners[-1], ast.FunctionDef):  # it needs no end
            del blocks[-1], owners[-1]
        if word in _ENDS and len(blocks) > 1:
            del blocks[-1], owners[-1]
        elif word in _OPENERS or (word in _SECTIONS and "=" not in [t.text for t in tokens[1:2]]):
            blocks[-1].append(block := _block(word, tokens[1:], line))
            blocks.append(block.body)
            owners.append(block)
        elif word in _CLAUSES and isinstance(owner := owners[-1], ast.If):
            owner.orelse.append(clause := _block(word, tokens[1:], line))
            blocks[-1], owners[-1] = clause.body, clause
        elif statement := _simple(tokens):
            blocks[-1].append(statement)
        if len(blocks) > MAX_NESTING:
            raise FileError(
                at_line(source, line),
                tr("this nests deeper than the limit of {most}.", most=MAX_NESTING),
            )
    return blocks[0], comments


def _statements(text: str, comments: dict[int, str]) -> Iterator[list[_Token]]:
    tokens: list[_Token] = []
    brackets: list[str] = []
    text = _without_block_comments(text) + "\n"
    position, line, spaced = 0, 1, False
    while position < len(text):
        is_listing = brackets[-1:] in (["["], ["{"])
        transposes = (
            tokens and tokens[-1].ends_a_value and not (spaced and (is_listing or not brackets))
        )
        match = (None if transposes else _QUOTED.match(text, position)) or _TOKEN.match(
            text, position
        )
        assert match
        position, kind, word = match.end(), match.lastgroup or "", match[0]
        if kind in ("comment", "more"):
            comments[line] = word.strip("%#. \n")
        elif (word == "\n" and not is_listing) or (word in (",", ";") and not brackets):
            yield from filter(None, [tokens])
            tokens, brackets = [], []
        elif word in ("else", "try", "otherwise") and not tokens:
            yield [_Token(kind, word, line, spaced)]
        elif kind != "space":
            if word in "([{":
                brackets.append(word)
            elif word in ")]}":
                del brackets[-1:]
            tokens.append(_Token(kind, word, line, spaced))
        spaced = kind in ("space", "more")
        line += word.count("\n")
    yield from filter(None, [tokens])


def _without_block_comments(text: str) -> str:
    """Make a comment of each line between %{ and %}."""
    lines, depth = [], 0
    for line in text.split("\n"):
        depth += line.strip() == "%{"
        lines.append(f"%{line}" if depth else line)
        depth -= bool(depth) and line.strip() == "%}"
    return "\n".join(lines)


def _block(word: str, rest: list[_Token], line: int) -> ast.If | ast.For | ast.FunctionDef:
    block: ast.If | ast.For | ast.FunctionDef
    if word == "function":
        names = [each.text for each in rest[_assignment_at(rest) + 1 :] if each.kind == "name"]
        inputs = [ast.arg(name) for name in (*names[1:], "nargin", "nargout")]
        block = cast(ast.FunctionDef, ast.parse("def _(): pass").body[0])
        block.name, block.args.args, block.body = "".join(names[:1]), inputs, []
    elif word in ("for", "parfor", "while"):
        rest = rest[1:-1] if word != "while" and rest and rest[0].text == "(" else rest
        name = rest[0].text if word != "while" and rest else "_"
        steps = _expression(rest[2:] if word != "while" else [], line)
        block = ast.For(ast.Name(name, ast.Store()), steps, [], [])
    elif word in ("else", *_SECTIONS):
        block = ast.If(ast.Constant(True, lineno=line), [], [])
    else:
        block = ast.If(_expression(rest if word in ("if", "elseif") else [], line), [], [])
    return _at(block, line, line)


def _simple(tokens: list[_Token]) -> ast.stmt | None:
    word, first, last = tokens[0].text, tokens[0].line, tokens[-1].line
    split = _assignment_at(tokens)
    if split < 0 and word in ("syms", "clear", "clearvars"):
        names = [each.text for each in tokens[1:] if each.kind == "name"]
        return _at(ast.Delete([ast.Name(name, ast.Del()) for name in names]), first, last)
    if split < 0 and word in ("break", "continue", "return"):
        return _at(ast.Return(None) if word == "return" else ast.Break(), first, last)
    if split < 0:
        return _at(ast.Expr(_expression(tokens, first)), first, last)
    target, value = _expression(tokens[:split], first), _expression(tokens[split + 1 :], first)
    if word == "[" or isinstance(target, ast.Lambda) or tokens[split].text != "=":
        names = [each.text for each in tokens[:split] if each.kind == "name"]
        targets: list[ast.expr] = [ast.Name(name, ast.Store()) for name in names]
        unknown = _expression([], first)
        return _at(ast.Assign(targets if word == "[" else targets[:1], unknown), first, last)
    return _at(ast.Assign([target], value), first, last)


def _assignment_at(tokens: list[_Token]) -> int:
    """Find the = of an assignment, which is outside all brackets."""
    depth = 0
    for index, token in enumerate(tokens):
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
        if token.text in ("=", "+=", "-=", "*=", "/=") and not depth:
            return index
    return -1


def _expression(tokens: list[_Token], line: int) -> ast.expr:
    """Return an expression's tree, or else one whose value is never known."""
    tokens = tokens if len(tokens) <= MAX_TOKENS else []
    try:
        tree = ast.parse(f"({''.join(_respelled(tokens)) or _UNKNOWN})", mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        tree = ast.parse(_UNKNOWN, mode="eval").body
    return ast.increment_lineno(tree, (tokens[0].line if tokens else line) - 1)


def _respelled(tokens: list[_Token]) -> Iterator[str]:
    brackets: list[str] = []
    edge = _Token("", ",", tokens[0].line if tokens else 0, True)
    for before, token, after in zip([edge, *tokens], tokens, [*tokens[1:], edge], strict=False):
        word, is_listing = token.text, brackets[-1:] == ["["]
        yield "\n" * (token.line - before.line) + " "
        is_sign = word in ("-", "+", "~") and not after.after_space
        starts = token.kind or word in ("(", "[", "{") or is_sign
        is_next = is_listing and before.ends_a_value and token.after_space and starts
        yield "," * bool(is_next)
        if word == "[" or (word == "{" and (is_next or not before.ends_a_value)):
            brackets.append("[")
            yield "_matrix(["
        elif is_listing and word in ("]", "}", ";", "\n"):
            yield "])" if word in "]}" and brackets.pop() else "], ["
        else:
            if word in ("(", "{"):
                brackets.append("(")
            elif word in (")", "}"):
                del brackets[-1:]
            is_whole = word == ":" and before.text in ("(", ",") and after.text in (")", ",")
            yield "..." if is_whole else _spelling(token)


def _spelling(token: _Token) -> str:
    if token.kind == "number":
        return re.sub("^0+(?=[0-9])", "", token.text.lower().replace("d", "e"))
    if token.kind == "string":
        return repr(token.text[1:-1])
    return _SPELLINGS.get(token.text, token.text + "_" * keyword.iskeyword(token.text))


def _at(node: _Statement, first: int, last: int) -> _Statement:
    node.lineno, node.end_lineno = first, last
    return node
