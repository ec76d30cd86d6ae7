"""Write a document in any format. PDF and HTML need no LaTeX and no network."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from capax_tools.explain.document import Block, Picture
from capax_tools.explain.output.html import as_html
from capax_tools.explain.output.latex import as_latex
from capax_tools.explain.output.markdown import as_markdown
from capax_tools.explain.output.text import as_text

_BY_SUFFIX = {".md": "markdown", ".tex": "latex", ".html": "html", ".htm": "html", ".pdf": "pdf"}
#: The formats that are text, each with its writer.
TEXT_FORMATS = {"text": as_text, "markdown": as_markdown, "latex": as_latex, "html": as_html}


def format_of(path: Path) -> str:
    """Return the format that a file's suffix asks for, or else "text"."""
    return _BY_SUFFIX.get(path.suffix.lower(), "text")


def document_files(
    blocks: Sequence[Block], path: Path, chosen: str | None = None
) -> dict[Path, str | bytes]:
    """Return what to write for a document: `path` and, for Markdown or LaTeX, its figures.

    The format is `chosen`, or else that of the suffix.
    """
    chosen = chosen or format_of(path)
    if chosen == "pdf":
        from capax_tools.explain.output.pdf import as_pdf

        return {path: as_pdf(blocks)}
    # A name with no suffix may be a stream, such as /dev/stdout, beside which nothing can lie.
    if chosen not in ("markdown", "latex") or not path.suffix:
        return {path: TEXT_FORMATS[chosen](blocks)}
    write, kind = (as_markdown, "svg") if chosen == "markdown" else (as_latex, "pdf")
    # TeX and links need a plain name. No two stems may give the same one.
    stem = re.sub(r"[^A-Za-z0-9_-]", lambda odd: f"+{ord(odd[0]):x}+", path.stem)
    names: dict[int, str] = {}
    files: dict[Path, str | bytes] = {}
    for index, block in enumerate(blocks):
        if isinstance(block, Picture):
            names[index] = f"{stem}-figure{len(names) + 1 if names else ''}.{kind}"
            files[path.with_name(names[index])] = block.file(kind)
    return {path: write(blocks, names), **files}
