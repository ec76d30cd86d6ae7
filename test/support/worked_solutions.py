"""Read a printed solution back, as a student with a calculator would. It shares no code with it."""

import math
import re
from itertools import product

import numpy as np
from click.testing import CliRunner

from capax_tools.cli import main
from capax_tools.explain.latex import as_latex
from capax_tools.explain.render import as_markdown, as_text
from capax_tools.explain.solution import worked_solution

RENDERERS = {"text": as_text, "markdown": as_markdown, "latex": as_latex}
FUNCTIONS = {name: getattr(math, name) for name in ("cos", "sin", "acos", "atan2", "sqrt")}
_TOKEN = re.compile(r"[A-Za-z][A-Za-z0-9_]*'*|[0-9.]+|\S")
_FROM_TEX = [
    (r"\\\\", ";"),
    (r"\\Rightarrow\\ ", "=> "),
    (r"\{\}\^\{(\d+)\}T_\{(\d+)\}", r"\1T\2"),
    (r"T_\{\\mathrm\{(\w+)\}\}", r"T_\1"),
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
    (r"\^\{(\d+)\}", r"^\1"),
    (r"\\(begin|end)\{bmatrix\}", "|"),
    (r"\}\{", ")/("),
    (r"\\frac\{", "("),
    (r"\{", "("),
    (r"\}", ")"),
    (r"\\", ""),
]


def printed(robot, form="text", language="en"):
    return RENDERERS[form](worked_solution(robot, language))


def run(*arguments, charset="utf-8"):
    return CliRunner(charset=charset).invoke(main, list(map(str, arguments)))


class Sheet:
    """A solution's equations in order, each as (left, right). A matrix reads |a & b; c & d|."""

    def __init__(self, document, form="text"):
        self.document = document
        lines = _text_formulas(document) if form == "text" else _tex_formulas(document)
        merged = []
        for line in (re.sub(r"(?<=\d),(?=\d)", ".", each).strip() for each in lines):
            if " = " in line:
                merged.append(line)
            elif re.match(r"(\(\) )?[+-] ", line):
                merged[-1] += " " + line.removeprefix("()")
        sides = [[side.strip() for side in line.split(" = ")] for line in merged]
        self.equations = [(each[0], each[-1]) for each in sides]
        self.constants = {
            left: _quantity(right)
            for left, right in self.equations
            if re.fullmatch(r"-?[\d.]+( m|°)", right) and not left.startswith("q")
        }
        self.sums = {each[0]: each[1] for each in sides if len(each) == 3 and " m" in each[2]}
        self.definitions = {}
        for left, right in self.equations:
            self.definitions.setdefault(left, right)
        self.steps = [(left[3:], right) for left, right in self.equations if left[:2] == "=>"]

    def value(self, formula, known):
        """Evaluate a formula. Names that are not `known` are looked up among the definitions."""
        if formula.startswith("|"):
            rows = (row.split("&") for row in formula.strip("|").split(";"))
            return np.array([[self.value(entry.strip(), known) for entry in row] for row in rows])
        python, previous = [], "("
        for token in _TOKEN.findall(formula):
            ends_operand = previous not in FUNCTIONS and (previous[0].isalnum() or previous == ")")
            if ends_operand and (token[0].isalnum() or token == "("):
                python.append("*")
            if token[0].isalpha() and token not in FUNCTIONS:
                python.append(f"({self.named(token, known)!r})")
            else:
                python.append(token.replace("^", "**"))
            previous = token
        return float(eval("".join(python), dict(FUNCTIONS)))

    def named(self, name, known):
        if name in self.constants:
            return self.constants[name]
        if name not in known:
            known[name] = self.value(self.definitions[name], known)
        return known[name]

    def column(self, name, entries, known):
        if name in self.definitions:
            return self.named(name, known)[:, 0]
        return [self.named(name + entry, known) for entry in entries]

    def transform(self, q):
        """Return the printed n, o, a and P as one matrix."""
        known = at(q)
        return np.vstack(
            [np.transpose([self.column(n, "xyz", known) for n in "noaP"]), np.eye(4)[3]]
        )

    def end(self, name):
        return self.named(name, {}) if name in self.definitions else np.eye(4)

    def jacobian(self, q):
        known = at(q)
        if "J" in self.definitions:
            return self.named("J", known)
        entries = [f"[{i + 1}]" for i in range(6)]
        return np.transpose([self.column(f"J{j + 1}", entries, known) for j in range(len(q))])

    def inverse(self, pose):
        """Follow the arrows from the pose alone. Yield what is known at the end of each branch."""
        signs = sorted({sign for _, right in self.steps for sign in re.findall(r"eps\d", right)})
        goal = {
            n + axis: float(pose[i, j])
            for i, axis in enumerate("xyz")
            for j, n in enumerate("noaP")
        }
        for choice in product((1, -1), repeat=len(signs)):
            known = goal | dict(zip(signs, choice, strict=True))
            try:
                for name, formula in self.steps:
                    known[name] = self.value(formula, known)
            except ValueError:  # the root of a negative number
                continue
            yield known

    def conditions(self):
        """Return the equations of the inverse that have no arrow."""
        arrows = [i for i, (left, _) in enumerate(self.equations) if left[:2] == "=>"]
        lefts = [left for left, _ in self.equations[: arrows[0]]]
        forward = ("P" if "P" in lefts else "Pz", "T", "T_base", "T_tool")
        start = 1 + max(lefts.index(name) for name in forward if name in lefts)
        return [each for each in self.equations[start : arrows[-1]] if each[0][:2] != "=>"]


def at(q):
    return {f"q{i + 1}": float(value) for i, value in enumerate(q)}


def _quantity(text):
    return math.radians(float(text[:-1])) if text.endswith("°") else float(text[:-2])


def _text_formulas(document):
    for block in document.split("\n\n"):
        lines = block.split("\n")
        if block.startswith("  - "):
            yield from (line[4:] for line in lines if line.startswith("  - "))
        elif block.startswith("    ") and "|" in block:
            rows = (re.split(" {3,}", line.split("|")[1].strip()) for line in lines)
            name = "".join(line.split("|")[0] for line in lines).strip()
            yield f"{name} |{';'.join('&'.join(row) for row in rows)}|"
        elif block.startswith("    "):
            yield from (each for line in lines for each in re.split(" {6}", line.strip()))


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
