"""The fonts of a PDF. They are those that come with Matplotlib, and they are embedded."""

from functools import cache
from pathlib import Path

import matplotlib
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

ROMAN, ITALIC, BOLD, MONO = "STIXGeneral", "STIXGeneralItalic", "STIXGeneralBol", "DejaVuSansMono"


@cache
def _fonts() -> dict[str, TTFont]:
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    return {name: TTFont(name, str(folder / f"{name}.ttf")) for name in (ROMAN, ITALIC, BOLD, MONO)}


def register_fonts() -> None:
    """Make the fonts known to ReportLab."""
    for font in _fonts().values():
        pdfmetrics.registerFont(font)


def showable(text: str, font: str) -> str:
    """Return `text`, with its code point for each character that the font does not have."""
    glyphs = _fonts()[font].face.charToGlyph
    return "".join(each if ord(each) in glyphs else f"[U+{ord(each):04X}]" for each in text)
