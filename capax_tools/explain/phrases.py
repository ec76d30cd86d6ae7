"""Turn a language's sentences into running text.

In a sentence, {blank} is filled by the caller, $name$ is a symbol, and ~ is a no-break space.
"""

from __future__ import annotations

import re

from capax_tools.explain import english, french
from capax_tools.explain.document import Inline, Math
from capax_tools.explain.formulas import symbol

_LANGUAGES = {"en": english.PHRASES, "fr": french.PHRASES}


class Phrases:
    """The sentences of one language."""

    def __init__(self, language: str) -> None:
        self._phrases = _LANGUAGES[language]

    def word(self, key: str) -> str:
        """Return a phrase that has no blank and no symbol."""
        return self._phrases[key].replace("~", "\N{NO-BREAK SPACE}")

    def __call__(self, key: str, **blanks: str | Math) -> Inline:
        """Return a phrase, with its blanks filled in."""
        pieces: list[str | Math] = []
        for piece in re.split(r"(\{\w+\}|\$[^$]+\$)", self.word(key)):
            if piece.startswith("{"):
                pieces.append(blanks[piece[1:-1]])
            else:
                pieces.append(symbol(piece[1:-1]) if piece.startswith("$") else piece)
        return pieces
