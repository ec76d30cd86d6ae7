"""The arithmetic in a cell. It is parsed here, and never executed.

A cell comes out as a sum of terms, each a factor times one of: a name, a bare number, a multiple
of pi, metres or radians. "q3 - 90" is {"q3": 1, BARE: -90}, and what 90 measures is settled later.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.cells.notation import folded, plain
from capax_kinematics.language import tr, translatable
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS, figure

MAX_CELL_LENGTH = 500
MAX_NESTING = 20
MAX_EXPONENT = 100
MAX_MAGNITUDE = 1e12

Terms: TypeAlias = dict[str, float]

#: The key of a number with no unit, and of a multiple of pi. A unit's key is "#mm", "#deg"...
BARE, PI = "#", "#pi"
UNIT_SCALES = LENGTH_UNITS | ANGLE_UNITS

_SPELLINGS = {
    "mm": "mm|millimet(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "m": "m|met(?:er|re)s?",
    "in": "in|inch(?:es)?|pouces?",
    "deg": "degs?|degree?s?",
    "rad": "rads?|rd|radians?",
}
_TRIGONOMETRY = {"sin": math.sin, "cos": math.cos, "tan": math.tan}
_ARCS = {"asin": math.asin, "acos": math.acos, "atan": math.atan}
_FUNCTIONS = {"sqrt", *_TRIGONOMETRY, *_ARCS}
_NUMBER = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
# A star after a name marks a joint variable (d3*), unless it multiplies: q*2, q*-1.
_STAR = r"\*(?= ?(?:$|[)+]|-(?! ?1(?![0-9.,]))))"
_TOKEN = re.compile(rf"{_NUMBER}|[^\W\d]\w*(?:{_STAR})?|\*\*|\S")
_REWRITES = (
    (re.compile(r"^=|\b(?:np|numpy|math|sp|sympy)\."), ""),  # =PI()/2, np.pi
    (re.compile(r"(?<=\w) ?\((?:t|var\.?|variable)\)"), "*"),  # d2(t)
    (re.compile(r"\b(q|theta) ?[(\[]([\dij])[)\]]"), r"\1\2"),  # q(1)
    (re.compile(r"\b(theta|[qdarlL]) (?=[1-9](?![\d.,]))"), r"\1"),  # θ 1, from a PDF
    (re.compile(rf"(?<=\d) ?[(\[] ?({'|'.join(_SPELLINGS.values())}) ?[)\]]$"), r" \1"),  # 5 (mm)
)
_BEFORE_A_UNIT = translatable("A number with no unit is needed before a unit.")
_IN_AN_EXPONENT = translatable("A number with no unit is needed in an exponent.")
_UNDER_A_POWER = translatable("A number with no unit is needed under a power.")
_UNDER_A_ROOT = translatable("A number with no unit is needed under a root.")
_IN_A_FUNCTION = translatable("A number with no unit is needed in {function}.")
_IN_A_PRODUCT = translatable("A number with no unit is needed in a product.")
_IN_A_DIVISOR = translatable("A number with no unit is needed in a divisor.")


@lru_cache(maxsize=1024)
def unit_named(word: str) -> str | None:
    """Return "mm" for "Millimètres", "deg" for "°", and so on, or None for no unit."""
    word = folded(plain(word))
    return next((unit for unit, forms in _SPELLINGS.items() if re.fullmatch(forms, word)), None)


def is_name(key: str) -> bool:
    """Tell a name from the other keys of `Terms`."""
    return not key.startswith("#")


def parse(text: str, definition: Callable[[str], Terms | None] = lambda _: None) -> Terms:
    """Return the terms of a cell.

    Names stay names wherever the cell is linear in them. Elsewhere, as in sqrt(L1^2 + L2^2), they
    are replaced by their `definition`, which must hold no name itself.
    """
    try:
        if len(text) > MAX_CELL_LENGTH:
            raise CapaxError(tr("A cell holds at most {most} characters.", most=MAX_CELL_LENGTH))
        if re.fullmatch(r"\([\d.,]+\)", text):
            raise CapaxError(
                tr("A spreadsheet writes a negative number so. Use a sign, or no brackets.")
            )
        return _Parser(_without_thousands(plain(text)), definition).cell()
    except CapaxError as error:
        problem = str(error)
    except ZeroDivisionError:
        problem = tr("It divides by zero.")
    except (ValueError, OverflowError):
        problem = tr("It has no finite real value.")
    raise CapaxError(
        tr(
            'cannot read "{text}". {problem}',
            text=text if len(text) < 60 else text[:50] + "...",
            problem=problem,
        )
    )


def combine(left: Terms, right: Terms, factor: float = 1.0) -> Terms:
    """Return left + factor * right."""
    total = dict(left)
    for key, value in right.items():
        total[key] = total.get(key, 0.0) + factor * value
        if not abs(total[key]) <= MAX_MAGNITUDE:
            raise CapaxError(tr("No number may exceed {most}.", most=figure(MAX_MAGNITUDE)))
    return total


def _without_thousands(text: str) -> str:
    """Drop a separator that cannot be a decimal mark: 1 250, 1,250.5 and 1.250,5."""
    return re.sub(r"^(-?[1-9])(?: (?=\d{3}(?!\d))|,(?=\d{3}\.)|\.(?=\d{3},))", r"\1", text)


class _Parser:
    """Recursive descent: sum > product > signed > power > operand."""

    def __init__(self, text: str, definition: Callable[[str], Terms | None]) -> None:
        self._text = text
        self._definition = definition
        self._depth = 0
        self._tokens: list[str] = []
        for pattern, replacement in _REWRITES:
            text = pattern.sub(replacement, text)
        for token in _TOKEN.findall(text):
            multiplies = len(token) > 2 and token.lower() == "pi*"
            multiplies |= token[:-1].isidentifier() and token[-1] == "*" and self._known(token[:-1])
            self._tokens += [token[:-1], "*"] if multiplies else [token]
        self._tokens.reverse()

    def cell(self) -> Terms:
        if not self._tokens:
            raise CapaxError(tr("The cell is empty. Write 0 for nothing."))
        mistyped = re.fullmatch(r"-?\d[\d.,]*(?:[Oo][\d.,]*)+", self._text)
        if mistyped and not self._known(self._tokens[0]):
            raise CapaxError(tr("Did you mean {number}?", number=re.sub("[Oo]", "0", self._text)))
        terms = self._sum()
        if self._tokens:
            raise CapaxError(tr('"{token}" is not expected there.', token=self._next))
        return terms

    @property
    def _next(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _take(self, *choices: str) -> str:
        return self._tokens.pop() if self._next in choices else ""

    def _known(self, name: str) -> bool:
        return self._definition(name) is not None

    def _sum(self) -> Terms:
        total = combine({}, self._product())
        while sign := self._take("+", "-"):
            total = combine(total, self._product(), -1 if sign == "-" else 1)
        return total

    def _product(self) -> Terms:
        value, divided = self._signed(), False
        while True:
            starts_operand = self._next == "(" or self._next.rstrip("*").isidentifier()
            if starts_operand and (unit := unit_named(self._next)):
                self._tokens.pop()
                value = {f"#{unit}": self._number(value, _BEFORE_A_UNIT)}
            elif self._take("/"):
                value, divided = self._divide(value, self._divisor(value)), True
            elif self._take("*"):
                value = self._multiply(value, self._signed())
            elif starts_operand and not divided and not any(map(is_name, value)):
                value = self._multiply(value, self._signed())  # 3pi/2, but not 1/2pi or "L1 L2"
            else:
                return value

    def _divisor(self, dividend: Terms) -> Terms:
        """Read it with its own unit in 24mm/128mm. In pi/2 rad the unit is the quotient's."""
        divisor = self._signed()
        if not dividend.keys() <= {BARE, PI} and (unit := unit_named(self._next)):
            self._tokens.pop()
            return {f"#{unit}": self._number(divisor, _BEFORE_A_UNIT)}
        return divisor

    def _signed(self) -> Terms:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise CapaxError(tr("It nests deeper than the limit of {most}.", most=MAX_NESTING))
        sign = self._take("+", "-")
        value = combine({}, self._signed(), -1 if sign == "-" else 1) if sign else self._power()
        self._depth -= 1
        return value

    def _power(self) -> Terms:
        base = self._operand()
        if not self._take("^", "**"):
            return base
        exponent = self._number(self._signed(), _IN_AN_EXPONENT)
        if abs(exponent) > MAX_EXPONENT:
            raise CapaxError(tr("The limit for an exponent is {most}.", most=MAX_EXPONENT))
        return {BARE: math.pow(self._number(base, _UNDER_A_POWER), exponent)}

    def _operand(self) -> Terms:
        if not self._tokens:
            raise CapaxError(tr("It ends too early."))
        token = self._tokens.pop()
        if token == "(":
            inner = self._sum()
            if not self._take(")"):
                raise CapaxError(tr('A ")" is missing.'))
            return inner
        if re.fullmatch(_NUMBER, token):
            return combine({}, {BARE: float(token.replace(",", "."))})
        if token.lower() == "pi":
            if self._tokens[-2:] == [")", "("]:  # a spreadsheet's PI()
                del self._tokens[-2:]
            return {PI: 1.0}
        if token.lower().replace("arc", "a") in _FUNCTIONS:
            return self._call(token.lower().replace("arc", "a"), self._signed_operand())
        if token.lower() in ("nan", "inf", "infinity"):
            raise CapaxError(tr("Give a finite number."))
        if not token.removesuffix("*").isidentifier():
            raise CapaxError(tr('"{token}" is not expected there.', token=token))
        return {token: 1.0}

    def _signed_operand(self) -> Terms:
        """Read a function's argument: what is in brackets, or else the 2 of "sqrt 2"."""
        self._depth += 1
        argument = self._operand() if self._next == "(" else self._signed()
        self._depth -= 1
        return argument

    def _call(self, function: str, argument: Terms) -> Terms:
        if function == "sqrt":
            return {BARE: math.sqrt(self._number(argument, _UNDER_A_ROOT))}
        if function in _ARCS:
            return {"#rad": _ARCS[function](self._number(argument, _IN_A_FUNCTION, function))}
        scales = {PI: math.pi, "#rad": 1.0, "#deg": ANGLE_UNITS["deg"]}
        angle = {key: value for key, value in self._expand(argument).items() if value}
        if not angle.keys() <= scales.keys():
            raise CapaxError(
                tr(
                    "Mark the angle's unit: {function}(30 deg) or {function}(pi/6).",
                    function=function,
                )
            )
        return {BARE: _TRIGONOMETRY[function](sum(scales[key] * angle[key] for key in angle))}

    def _multiply(self, left: Terms, right: Terms) -> Terms:
        for number, other in ((left, right), (right, left)):
            if number.keys() == {BARE}:
                return combine({}, other, number[BARE])
        if self._expand(left).keys() != {BARE}:
            left, right = right, left
        return combine({}, self._expand(right), self._number(left, _IN_A_PRODUCT))

    def _divide(self, left: Terms, right: Terms) -> Terms:
        if right.keys() == {BARE}:
            return combine({}, left, 1 / right[BARE])
        left, right = self._expand(left), self._expand(right)
        if len(left) == 1 and left.keys() == right.keys():  # a ratio: 24mm / 128mm
            return {BARE: sum(left.values()) / sum(right.values())}
        return combine({}, left, 1 / self._number(right, _IN_A_DIVISOR))

    def _expand(self, terms: Terms) -> Terms:
        total: Terms = {}
        for key, factor in terms.items():
            value = self._definition(key) if is_name(key) else {key: 1.0}
            if value is None:
                raise CapaxError(
                    tr("{key} has no value, so it can only be added or subtracted.", key=key)
                )
            total = combine(total, value, factor)
        return total

    def _number(self, terms: Terms, refusal: str, function: str = "") -> float:
        terms = self._expand(terms)
        if not terms.keys() <= {BARE, PI}:
            raise CapaxError(tr(refusal, function=function))
        return terms.get(BARE, 0.0) + math.pi * terms.get(PI, 0.0)
