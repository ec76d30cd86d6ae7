"""Find the formulas of a solution in any format, and write each as plain text on one line."""

import re
from xml.etree import ElementTree

_FROM_TEX = [
    (r"\\ast", "*"),
    (r"\\\\", ";"),
    (r"\\Rightarrow\\ ", "=> "),
    (r"\{\}\^\{(\w) ?- ?1\}T_\{\w\}", r"(\1-1)T(\1)"),
    (r"\{\}\^\{(\d+)\}", r"\1"),
    (r"_\{\\mathrm\{(\w+)\}\}", r"_\1"),
    (r"\^\{\\mathrm\{T\}\}", "^T"),
    (r"\^\{\*-1\}", "*^-1"),
    (r"\^\{\*\}", "*"),
    (r"\\dot\{(\w)\}(\*?)", r"d\1\2/dt"),
    (r"\\times", "×"),
    (r"\\varphi", r"\\phi"),
    (r"_\{([ij]) ?- ?1\}", r"(\1-1)"),
    (r"(omega)_\{(\w)\}", r"\1_\2"),
    (r"_\{\\?([ij]|theta|alpha|psi|beta|phi)\}", r"_\1"),
    (r"\\operatorname\{(\w+)\}", r"\1"),
    (r"\\ \\mathrm\{m\}", " m"),
    (r"\^\\circ", "°"),
    (r"\{,\}", "."),
    (r"\\[, ]", " "),
    (r"\\(left|right)", ""),
    (r"\\varepsilon", "eps"),
    (r"\\arccos", "acos"),
    (r"_\{\\(\w+)_\{(\d+)\}\}", r"_\1\2"),
    (r"_\{(\w+)\}", r"\1"),
    (r"\^\{(-?\d+)\}", r"^\1"),
    (r"\\(begin|end)\{bmatrix\}", "|"),
    (r"\}\{", ")/("),
    (r"\\frac\{", "("),
    (r"\{", "("),
    (r"\}", ")"),
    (r"\\", ""),
]


_GREEK = ["alpha", "beta", "delta", "varepsilon", "theta", "rho", "sigma", "varphi", "psi", "omega"]
_FROM_MATHML = {letter: f"\\{name}" for letter, name in zip("αβδεθρσφψω", _GREEK, strict=True)}
_FROM_MATHML |= {"−": "-", "′": "'", "∗": "*", "Δ": r"\Delta", "arccos": r"\arccos"}
_FROM_MATHML |= {"⇒": r"\Rightarrow\ ", "×": r"\times", "°": r"^\circ", "⋯": r"\cdots"}


def formulas_of(document, form):
    return {"text": _text_formulas, "html": _html_formulas}.get(form, _tex_formulas)(document)


def _text_formulas(document):
    for block in document.split("\n\n"):
        lines = block.split("\n")
        if block.startswith("  - "):
            yield from (line[4:] for line in lines if line.startswith("  - "))
        elif block.startswith("    ") and "|" in block:
            yield from re.split(" {6,}", _on_one_line(lines).strip())
        elif block.startswith("    "):
            yield from (each for line in lines for each in re.split(" {6}", line.strip()))


def _on_one_line(lines):
    """Read formulas that stand side by side from left to right, and each matrix row by row."""
    lines = [line.ljust(max(map(len, lines))) for line in lines]
    read, place = "", 0
    while place < len(lines[0]):
        rows = [line for line in lines if line[place] == "|"]
        if rows:
            end = rows[0].index("|", place + 1)
            entries = (re.split(" {3,}", row[place + 1 : end].strip()) for row in rows)
            read, place = read + f"|{';'.join(map('&'.join, entries))}|", end
        else:
            read += max(line[place] for line in lines)
        place += 1
    return read


def _html_formulas(document):
    for line in document.split("\n"):
        if line.startswith('<div class="line">'):
            yield from (_from_tex(_tex_of(math)) for math in ElementTree.fromstring(line))
        elif item := re.fullmatch(r"(?:<ul>)?<li>(<math>((?!<math>).)*</math>)</li>(</ul>)?", line):
            yield _from_tex(_tex_of(ElementTree.fromstring(item[1])))


def _tex_of(element):
    """Turn MathML back into TeX."""
    parts = [_tex_of(child) for child in element]
    text = _FROM_MATHML.get(element.text, element.text)
    if element.tag in ("msub", "msubsup"):
        parts[1] = parts[1].replace(" ", "")
    patterns = {
        "msub": "{}_{{{}}}",
        "msup": "{}^{{{}}}",
        "msubsup": "{}_{{{}}}^{{{}}}",
        "mfrac": r"\frac{{{}}}{{{}}}",
        "msqrt": r"\sqrt{{{}}}",
        "mover": r"\dot{{{}}}",
    }
    if element.tag in patterns:
        return patterns[element.tag].format(*parts)
    if element.tag == "mtable":
        return r"\begin{bmatrix}" + r"\\".join(parts) + r"\end{bmatrix}"
    if element.tag == "mtr":
        return "&".join(parts)
    if element.tag == "mspace":
        return r"\ "
    if element.get("mathvariant") and text in ("m", "T", "base", "tool", "outil"):
        return rf"\mathrm{{{text}}}"
    if element.get("form") == "infix":
        return f" {text} "
    if text is not None:
        return text
    # Factors stand side by side. A prime, a degree sign, a call and a prescript cling.
    tex = parts[0] if parts else "{}"
    for part in parts[1:]:
        apart = re.search(r"[\w})']$", tex) and re.match(r"[\w(]|\\[a-zA-Z]|\{\}\^", part)
        clings = re.search(r"(cos|sin|atan2|Rot|Trans|\{\}\^\{[^{}]*\})$", tex)
        tex += " " * bool(apart and not clings) + part
    return tex


def _tex_formulas(document):
    shown = False
    for line in document.split("\n"):
        if line in ("$$", r"\begin{gather*}", r"\end{gather*}"):
            shown = not shown
        elif shown:
            bare = re.sub(r"^\\fit\{(.*)\}$", r"\1", line.removesuffix(r" \\"))
            yield from map(_from_tex, bare.split(r"\qquad "))
        elif item := re.fullmatch(r"(?:-|\\item) \$([^$]*)\$", line):
            yield _from_tex(item[1])


def _from_tex(tex):
    tex = tex.strip()
    for pattern, replacement in _FROM_TEX:
        tex = re.sub(pattern, replacement, tex)
    return tex
