"""The short symbols of a worked solution (c1, s23, d1, u), and what each one stands for."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy
from sympy import Dummy, Expr, Symbol

#: The names of lengths that read well in a formula, and that the notation has no other use for.
PLAIN_NAME = re.compile(r"[bdehlDL][0-9]{0,3}|[arH][0-9]{1,3}|[lL][a-z]")

_FUNCTIONS: dict[object, Callable[..., float]] = {
    sympy.Add: lambda *terms: math.fsum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    sympy.Pow: math.pow,
    sympy.cos: math.cos,
    sympy.sin: math.sin,
    sympy.acos: math.acos,
    sympy.atan2: math.atan2,
}


@dataclass(frozen=True)
class Part:
    """One row's share of an angle: `sign * value`, where value is q2, q2 + delta2 or a constant."""

    sign: int
    value: Expr
    joint: int | None = None  #: counted from 0

    def __neg__(self) -> Part:
        return Part(-self.sign, self.value, self.joint)


#: A sum of turns about parallel axes, in the order of the rows.
Angle: TypeAlias = tuple[Part, ...]
Kind: TypeAlias = Literal["direction", "position"]


def forwards(angle: Angle) -> Angle:
    """Return the angle or its opposite, whichever counts its first joint positively."""
    lead = next((part for part in angle if part.joint is not None), angle[0])
    return angle if lead.sign > 0 else tuple(-part for part in angle)


def total(angle: Angle) -> Expr:
    """Return the angle as one expression."""
    return sympy.Add(*(part.sign * part.value for part in angle))


def label(angle: Angle) -> str:
    """Return the index under which the course writes an angle: "23" for q2 - q3."""
    joints = "".join(str(part.joint + 1) for part in angle if part.joint is not None)
    return joints or f"_{angle[0].value.name}"


class Notation:
    """Hands out short symbols, each name once, and keeps their definitions."""

    def __init__(self, parameters: Mapping[str, float], unknown: Iterable[str] = ()) -> None:
        self.parameters = {Symbol(name): value for name, value in parameters.items()}
        #: The lengths whose values in `parameters` are stand-ins.
        self.unknown = frozenset(map(Symbol, unknown))
        #: Every short symbol, after those that its definition uses.
        self.definitions: dict[Symbol, Expr] = {}
        #: The cosine and the sine of each angle that has them.
        self.trigonometry: dict[Angle, tuple[Symbol, Symbol]] = {}
        #: The sums that products go on with under one symbol, which has no name yet.
        self.abbreviations: dict[Symbol, Kind] = {}
        self._abbreviated: dict[Expr, Expr] = {}
        self._taken = set(filter(PLAIN_NAME.fullmatch, parameters))

    def symbol(self, name: str, definition: Expr | None = None) -> Symbol:
        """Return a new symbol, with primes after its name if that is in use."""
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        symbol = Dummy(name)
        if definition is not None:
            self.definitions[symbol] = definition
        return symbol

    def cos_sin(self, angle: Angle, quarters: int = 0) -> tuple[Expr, Expr]:
        """Return the cosine and the sine of `angle` plus some quarter turns, as +-c23 and +-s23."""
        cos, sin = sympy.S.One, sympy.S.Zero
        if angle:
            key = forwards(angle)
            if key not in self.trigonometry:
                self.trigonometry[key] = (
                    self.symbol(f"c{label(key)}", sympy.cos(total(key))),
                    self.symbol(f"s{label(key)}", sympy.sin(total(key))),
                )
            cos, sin = self.trigonometry[key]
            sin = sin if key == angle else -sin
        for _ in range(quarters % 4):
            cos, sin = -sin, cos
        return cos, sin

    def abbreviate(self, value: Expr, kind: Kind) -> Expr:
        """Return +- one symbol for a sum, so that a product grows no longer with each joint."""
        if not value.is_Add:
            return value
        if value not in self._abbreviated:
            symbol = Dummy(kind)
            self.definitions[symbol] = value
            self.abbreviations[symbol] = kind
            self._abbreviated |= {value: symbol, -value: -symbol}
        return self._abbreviated[value]

    def spell_out(self, value: Expr, symbols: Iterable[Symbol] | None = None) -> Expr:
        """Replace short symbols, by default all, with their definitions. Takes a matrix too."""
        spelled: dict[Symbol, Expr] = {}
        for symbol in self.definitions if symbols is None else symbols:
            spelled[symbol] = self.definitions[symbol].xreplace(spelled)
        return value.xreplace(spelled)

    def evaluate(self, value: Expr, known: dict[Symbol, float] | None = None) -> float:
        """Return the number that `value` comes to. What is worked out is added to `known`.

        Raises ValueError outside a function's domain, and KeyError for a symbol with no value.
        """
        known = {} if known is None else known
        if value.is_Symbol:
            if value in known:
                return known[value]
            if value in self.parameters:
                return self.parameters[value]
            known[value] = self.evaluate(self.definitions[value], known)
            return known[value]
        if value.is_Atom:
            return float(value)
        return _FUNCTIONS[value.func](*(self.evaluate(each, known) for each in value.args))

    def joints_in(self, value: Expr) -> set[Symbol]:
        """Return the variables on which `value` depends, through every definition."""
        return self._undefined_in(value) - self.parameters.keys()

    def has_unknowns(self, value: Expr) -> bool:
        """Tell whether the number that `value` comes to rests on a stand-in."""
        return not self.unknown.isdisjoint(self._undefined_in(value))

    def sign(self, constant: Expr) -> int | None:
        """Return +-1 or 0, or None if that depends on how large the unknown lengths are.

        Those are taken as positive.
        """
        if not self.has_unknowns(constant):
            return int(sympy.sign(self.evaluate(constant)))
        lengths = {each: Dummy(positive=True) for each in self.unknown}
        sign = sympy.sign(self.spell_out(constant).subs(self.parameters | lengths))
        return int(sign) if sign.is_Number else None

    def _undefined_in(self, value: Expr) -> set[Symbol]:
        seen: set[Symbol] = set()
        pending = set(value.free_symbols)
        while pending := pending - seen:
            seen |= pending
            defined = [self.definitions[each] for each in pending if each in self.definitions]
            pending = {symbol for each in defined for symbol in each.free_symbols}
        return seen - self.definitions.keys()
