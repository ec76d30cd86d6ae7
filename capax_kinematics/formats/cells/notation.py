"""Reduce the ways of writing mathematics (LaTeX, Greek, Markdown, text from a PDF) to one."""

import re
import unicodedata
from functools import lru_cache

_SIGNS = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("×·⋅∙∗⋆", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("°º˚∘◦", " deg "),
    **dict.fromkeys("θΘƟϴ", " theta"),
    **dict.fromkeys("αΑ∝ɑ⍺", " alpha"),
    **dict.fromkeys("πΠ", " pi "),
    **dict.fromkeys("σΣ", " sigma"),
    "β": " beta",
    "γ": " gamma",
    "δ": " delta",
    "λ": " lambda",
    "μ": " mu",
    "ρ": " rho",
    "φ": " phi",
    "ψ": " psi",
    "√": " sqrt ",
    "∞": " inf ",
    "~": " ",
    "`": "",
}
_WRAPPERS = "math[a-z]+|text(?:bf|it|rm|tt|sf|normal)?|operatorname|boldsymbol|bm|emph|mbox|num"
_REWRITES = (
    (r"</?(?:sub|sup|b|i|em|strong)>|\$|\\[()\[\]]", ""),
    (r"\\(?:left|right|displaystyle|bfseries|bf|rm|it)(?![a-zA-Z])|\\!", ""),
    (r"\\[,;: ]|\\q?quad|<br ?/?>", " "),
    (r"\\(?=[_*%&#|])", ""),
    (r"\{,\}", ","),
    (r"\^ ?(?:\{ ?\\circ ?\}|\\circ|\{?o\}?(?!\w))|\\(?:circ|(?:text)?degrees?|degres)", " deg "),
    (r"\\(?:cdot|times|ast|star)(?![a-zA-Z])", "*"),
    (r"\^ ?(?:\{\*\}|\*)(_(?:\w|\{\w+\}))?", r"\1*"),
    (r"\\milli ?\\met(?:er|re)", " mm "),
    (r"\\centi ?\\met(?:er|re)", " cm "),
    (r"\\infty", " inf "),
    (r"\\ell(?![a-zA-Z])", "l"),
    (r"\\var(?=theta|phi)", r"\\"),
    (r"\\([dt]?frac) ?(\\pi|\d)", r"\\\1{\2}"),
)
_GROUP = r" ?\{([^{}]*)\}"
_GROUP_REWRITES = (
    (rf"\\(?:{_WRAPPERS}|si|unit){_GROUP}", r"\1"),
    (rf"\\(?:SI|qty){_GROUP}{_GROUP}", r"\1 \2"),
    (rf"\\ang{_GROUP}", r"\1 deg "),
    (rf"\\(?:[dts]|nice)?frac{_GROUP}(?:{_GROUP}| ?(\d))", r"((\1)/(\2\3))"),
    (rf"_{_GROUP}", r"_\1"),
    (rf"(\^|\\sqrt){_GROUP}", r"\1(\2)"),
)


def plain(text: str) -> str:
    r"""Return a cell or a heading as it would be typed on a keyboard.

    >>> plain(r"$\theta_{3} − \frac{\pi}{2}$")
    'theta3 - (( pi)/(2))'
    """
    if re.fullmatch(r"[A-Za-z0-9 .+/-]*|[a-z_]*", text):
        return text.strip()
    text = re.sub(r"^\*\*(.+)\*\*$|^\*([^*]+)\*$", r"\1\2", text.strip())  # Markdown's emphasis
    if "&" in text:
        import html  # late, for start-up time

        text = re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), text)
    text = re.sub(r"(?<=[θϑ𝜃d𝑑q𝑞])([∗⋆]) ?(\d)", r"\2\1", text)  # a PDF gives d₂* as d∗2
    text = "".join(map(_plain_character, unicodedata.normalize("NFC", text)))
    if re.search(r"[\\$<^{]", text):
        text = _without_markup(text)
    return " ".join(re.sub(r"(?<=[^\W\d_])_(?=\d)", "", text).split())


def folded(text: str) -> str:
    """Return words in lower case and without accents, to compare them with known ones."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_of(text: str) -> str:
    """Return a label in lower case, with single spaces between its words and numbers."""
    return " ".join(re.findall(r"[a-z0-9]+", folded(plain(text[:200]))))


@lru_cache(maxsize=1024)
def _plain_character(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    simple = unicodedata.normalize("NFKC", character)
    form = unicodedata.decomposition(character)
    if form.startswith("<super>"):  # or 2² would become 22
        simple = f"^{simple}"
    elif form.startswith("<fraction>"):
        simple = f"#({simple})"  # refused further on: 1½ is no product
    return "".join(_SIGNS.get(part, part) for part in simple)


def _without_markup(text: str) -> str:
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    before = None
    while text != before:  # from the innermost braces outward
        before = text
        for pattern, replacement in _GROUP_REWRITES:
            text = re.sub(pattern, replacement, text)
    return re.sub(r"\\(?=[a-zA-Z])", " ", text.replace("{}", "")).translate({123: "(", 125: ")"})
