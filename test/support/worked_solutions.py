"""Read a printed solution back, as a student with a calculator would. It shares no code with it."""

import math
import re
from itertools import product

import numpy as np
from click.testing import CliRunner

from capax_kinematics.language import speaking
from capax_tools.cli import main
from capax_tools.explain.document import Picture
from capax_tools.explain.output import TEXT_FORMATS
from capax_tools.explain.solution import worked_solution
from support.printed_formulas import formulas_of

FUNCTIONS = {name: getattr(math, name) for name in ("cos", "sin", "acos", "atan2", "sqrt")}
_TOKEN = re.compile(r"[A-Za-z][A-Za-z0-9_]*'*|[0-9.]+|\S")


def documents(robot, language="en"):
    """Return the solution in each format that is text. The slow figure is left out."""
    with speaking(language):
        blocks = [each for each in worked_solution(robot) if not isinstance(each, Picture)]
        return {form: write(blocks) for form, write in TEXT_FORMATS.items()}


def printed(robot, form="text", language="en"):
    with speaking(language):
        return TEXT_FORMATS[form](worked_solution(robot))


def run(*arguments, charset="utf-8"):
    return CliRunner(charset=charset).invoke(main, list(map(str, arguments)))


class Sheet:
    """A solution's equations in order, each as (left, right). A matrix reads |a & b; c & d|."""

    def __init__(self, document, form="text"):
        self.document = document
        self.prose = " ".join(document.split())
        lines = formulas_of(document, form)
        merged = []
        for line in (re.sub(r"(?<=\d),(?=\d)", ".", each).strip() for each in lines):
            if " = " in line:
                merged.append(" ".join(line.split()))
            elif re.match(r"(\(\) *)?[+-] ", line):
                merged[-1] += " " + line.removeprefix("()")
        #: Each equation with all its sides.
        self.sides = sides = [[side.strip() for side in line.split(" = ")] for line in merged]
        self.equations = [(each[0], each[-1]) for each in sides]
        self.constants = {
            left: _quantity(right)
            for left, right in self.equations
            if re.fullmatch(r"-?[\d.]+( m|°)", right) and not re.match("q|psi|beta|phi", left)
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
        formula = re.sub(r"([\d.]+)°", lambda angle: repr(_quantity(angle[0])), formula)
        formula = re.sub(r"\b(a|alpha)\(i-1\)", r"\1_i", formula)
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

    def every(self, name, known):
        """Evaluate each formula in joint variables that is given for a name."""
        forms = [form for left, *others in self.sides if left == name for form in others]
        return [
            self.value(form, known)
            for form in forms
            if form.startswith("|")
            and not re.search(r"\d\.\d|\bP\b|×|\bz\d|\b[snoaFGH][xyz]", form)
        ]

    @property
    def letters(self):
        return "snaP" if "s" in self.definitions else "noaP"

    def transform(self, q):
        """Return the printed columns as one matrix."""
        known = at(q)
        return np.vstack([np.hstack([self.named(n, known) for n in self.letters]), np.eye(4)[3]])

    def goal(self, pose):
        """Return the entries of a matrix by their names, such as nx."""
        return {
            n + axis: float(pose[i, j])
            for i, axis in enumerate("xyz")
            for j, n in enumerate(self.letters)
        }

    def end(self, name):
        return self.named(name, {}) if name in self.definitions else np.eye(4)

    def jacobian(self, q):
        known = at(q)
        return np.hstack([self.named(f"J{j + 1}", known) for j in range(len(q))])

    def inverse(self, pose):
        """Follow the arrows from the pose alone. Yield what is known at the end of each branch."""
        signs = sorted({sign for _, right in self.steps for sign in re.findall(r"eps\d", right)})
        goal = self.goal(pose)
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
        start = 1 + [left for left, _ in self.equations].index("P")
        return [
            (left, right)
            for left, right in self.equations[start : arrows[-1]]
            if left[:2] != "=>" and left != "T" and "|" not in right
        ]


def at(q):
    return {f"q{i + 1}": float(value) for i, value in enumerate(q)}


def _quantity(text):
    return math.radians(float(text[:-1])) if text.endswith("°") else float(text[:-2])
