"""Keep a cell as text in a spreadsheet or a Markdown viewer, and undo that on reading."""

import re

# A spreadsheet runs a cell that starts with = + - or @. In a locale with decimal commas, a cell
# also starts after each semicolon. An apostrophe before the sign makes the cell text. Text that has
# apostrophes there already gets one more, so that reading can always take one away.
_CELL_START = r"(?:^|(?<=;))(\s*)"
_FORMULA_AHEAD = r"(?='*[=+\-@])"

#: What stands for each character that Markdown would act on. Most are HTML entities, because a
#: backslash before them already has a meaning in a cell that holds LaTeX.
_MARKDOWN_ESCAPES = {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    **{character: f"\\{character}" for character in "|*_"},
    **{character: f"&#{ord(character)};" for character in "\\`[]~$"},
}
_MARKDOWN_CHARACTERS = {escape: character for character, escape in _MARKDOWN_ESCAPES.items()}
#: An underscore between letters or digits, as in joint_1, is no emphasis.
_MARKUP = r"[&<>|*\\`\[\]~$]|(?<![^\W_])_|_(?![^\W_])"
_ESCAPED_MARKUP = "|".join(map(re.escape, _MARKDOWN_CHARACTERS))


def escape_formula(cell: str) -> str:
    """Return a CSV cell that a spreadsheet does not run: "=1+1" becomes "'=1+1"."""
    return re.sub(_CELL_START + _FORMULA_AHEAD, r"\1'", cell)


def unescape_formula(cell: str) -> str:
    """Undo `escape_formula`."""
    return re.sub(f"{_CELL_START}'{_FORMULA_AHEAD}", r"\1", cell) if "'" in cell else cell


def escape_markdown(text: str) -> str:
    """Return Markdown that shows as `text`, inside a table or outside."""
    return re.sub(_MARKUP, lambda found: _MARKDOWN_ESCAPES[found[0]], text)


def unescape_markdown(text: str) -> str:
    """Undo `escape_markdown`."""
    return re.sub(_ESCAPED_MARKUP, lambda found: _MARKDOWN_CHARACTERS[found[0]], text)
