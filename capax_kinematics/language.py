"""The language of what people read.

It is English, except while a command speaks another. So a script's exceptions and a node's
messages are always English, and neither the system's locale nor CAPAX_LANG changes them.

A sentence is written in English, whole, with named blanks: `tr("Out of reach by {gap}.", gap=gap)`.
Its French is in the gettext catalogue locale/fr.po.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gettext import NullTranslations

LANGUAGES = ("en", "fr")

#: The last is spoken, by every thread: the view answers its browsers from many.
_spoken = ["en"]


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Speak one of `LANGUAGES` within the block."""
    _spoken.append(language)
    try:
        yield
    finally:
        _spoken.pop()


def spoken() -> str:
    """Return the present language."""
    return _spoken[-1]


def tr(sentence: str, /, **blanks: object) -> str:
    """Translate a sentence, and fill its blanks if any are given."""
    if spoken() != "en":
        sentence = _catalogue(spoken()).gettext(sentence)
    return sentence.format(**blanks) if blanks else sentence


def tr_count(one: str, several: str, count: int, /, **blanks: object) -> str:
    """Translate the singular or the plural, and fill {count} and the other blanks."""
    sentence = one if count == 1 else several
    if spoken() != "en":
        sentence = _catalogue(spoken()).ngettext(one, several, count)
    return sentence.format(count=count, **blanks)


def translatable(sentence: str) -> str:
    """Enter a constant in the catalogue. Pass it to `tr` where it is used."""
    return sentence


def with_decimal_mark(number: str) -> str:
    """Give a number in a sentence the language's decimal mark."""
    return number.replace(".", ",") if spoken() == "fr" else number


@cache
def _catalogue(language: str) -> NullTranslations:
    """Compile the catalogue in memory, so that no install has a stale one."""
    from gettext import GNUTranslations
    from io import BytesIO
    from pathlib import Path

    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    with (Path(__file__).with_name("locale") / f"{language}.po").open("rb") as source:
        catalogue = read_po(source, locale=language)
    compiled = BytesIO()
    write_mo(compiled, catalogue)
    compiled.seek(0)
    return GNUTranslations(compiled)
