"""The letters that stand for sums, such as u, v, w and r. One quantity has one letter."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, count

import sympy
from sympy import Expr, Matrix, Symbol

from capax_kinematics.model.dh import Convention
from capax_kinematics.symbolic.moves import NOISE
from capax_kinematics.symbolic.notation import Notation
from capax_tools.explain.formulas import leads_with_minus


def column_letters(convention: Convention) -> str:
    """Return the names of the columns of a homogeneous matrix."""
    return "snaP" if convention == "khalil" else "noaP"


class Shorthand:
    """Names sums, and knows them again in any form by their value in an ordinary configuration."""

    def __init__(self, notation: Notation, ordinary: Mapping[Symbol, float]) -> None:
        self._notation, self._numbers = notation, dict(ordinary)
        #: What each letter stands for, after the letters that it uses.
        self._sums: dict[Symbol, Expr] = {}
        self._introduced: set[Symbol] = set()
        self._letters: dict[str, Iterator[str]] = {
            "direction": chain("uvw", (f"u{i}" for i in count(1))),
            "position": chain("r", (f"p{i}" for i in count(1))),
        }

    def name_of(self, value: Expr) -> Expr | None:
        """Return +- the letter that already stands for `value`, if one does."""
        number = self._notation.evaluate(value, self._numbers)
        for name in self._sums:
            for sign in (1, -1):
                if abs(sign * self._numbers[name] - number) < NOISE * abs(number):
                    return sign * name
        return None

    def adopt(self, name: Symbol, value: Expr) -> None:
        """Go on using a name that the reader has been given."""
        self._define(name, value)
        self._introduced.add(name)

    def shorten(self, matrix: Matrix, *, repeated: bool = False) -> Matrix:
        """Write a matrix with the letters so far, and new ones for sums within sums.

        With `repeated`, each sum that occurs twice gets a letter too.
        """
        notation = self._notation
        uses = Counter(_symbols(matrix))
        for each in reversed(notation.abbreviations):
            if uses[each] and self.name_of(each) is None:
                uses.update(_symbols([notation.definitions[each]]))
        replaced: dict[Symbol, Expr] = {}
        for each in filter(uses.get, notation.abbreviations):
            definition = notation.definitions[each]
            replaced[each] = self.name_of(each) or definition.xreplace(replaced)
            nested = not definition.free_symbols.isdisjoint(notation.abbreviations)
            if replaced[each].is_Add and (nested or (repeated and uses[each] > 1)):
                sign = -1 if leads_with_minus(replaced[each]) else 1
                name = notation.symbol(next(self._letters[notation.abbreviations[each]]))
                self._define(name, sign * replaced[each])
                replaced[each] = sign * name
        matrix = matrix.xreplace(replaced)
        names = {each: self.name_of(each) for each in matrix.atoms(sympy.Add)}
        return matrix.xreplace({each: name for each, name in names.items() if name is not None})

    def introduce(self, values: Iterable[Expr]) -> dict[Symbol, Expr]:
        """Return the definitions that `values` need and that the reader has not yet been given."""
        needed = set(_symbols(values)) - self._introduced
        for name in reversed(self._sums):
            if name in needed:
                needed |= self._sums[name].free_symbols - self._introduced
        new = {name: value for name, value in self._sums.items() if name in needed}
        self._introduced.update(new)
        return new

    def _define(self, name: Symbol, value: Expr) -> None:
        self._sums[name] = value
        self._numbers[name] = self._notation.evaluate(value, self._numbers)


def _symbols(values: Iterable[Expr]) -> Iterator[Symbol]:
    return (node for value in values for node in sympy.preorder_traversal(value) if node.is_Symbol)
