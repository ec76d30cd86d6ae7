"""Determinants in factors, and inverses by cofactors, of matrices in cosines, sines and lengths.

In well-chosen axes a Jacobian is block triangular but for the order of its rows and columns, and
so is each of its minors. A block's determinant is small enough to factor.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import sympy
from sympy import Expr, ImmutableMatrix, Matrix

from capax_kinematics.symbolic.moves import Algebra
from capax_kinematics.symbolic.notation import Angle, forwards

#: Past so many terms a block is given up: while it is worked out, and as a result.
_MOST_WORKING_TERMS, _MOST_TERMS = 400, 24


class DiagonalBlock(NamedTuple):
    """A block and its determinant, which is None if it has no short form."""

    rows: list[int]
    columns: list[int]
    determinant: Expr | None


class Determinant(NamedTuple):
    """The product of some blocks' determinants, with a sign."""

    sign: int
    blocks: list[DiagonalBlock]

    @property
    def complete(self) -> bool:
        """Whether every block has a short form."""
        return all(block.determinant is not None for block in self.blocks)

    @property
    def value(self) -> Expr:
        """The product, without the blocks that have no short form."""
        known = (each.determinant for each in self.blocks if each.determinant is not None)
        return sympy.Mul(self.sign, *known)


class _TooLongError(Exception):
    pass


class Minors:
    """The determinants of square parts of one matrix."""

    def __init__(self, algebra: Algebra, matrix: Matrix) -> None:
        self._notation = notation = algebra.notation
        self._parallel = [group.angle for group in algebra.groups(algebra.moves)]
        self._matrix = notation.spell_out(matrix, notation.abbreviations)
        self._filled = [{j for j, entry in enumerate(row) if entry} for row in matrix.tolist()]
        self._block_determinant = cache(self._work_out)

    def determinant(self, rows: Sequence[int], columns: Sequence[int]) -> Determinant:
        """Return the determinant of some rows and as many columns, each in rising order."""
        places = list(self._blocks(list(rows), set(columns)))
        if any(len(some) != len(used) for some, used in places):
            return Determinant(0, [])
        orders = [[index for place in places for index in place[side]] for side in (0, 1)]
        swaps = sum(a > b for order in orders for a, b in combinations(order, 2))
        blocks = [
            DiagonalBlock(
                *place, self._block_determinant(ImmutableMatrix(self._matrix.extract(*place)))
            )
            for place in places
        ]
        return Determinant((-1) ** swaps, blocks)

    def inverse(self, rows: Sequence[int], columns: Sequence[int]) -> Matrix | None:
        """Return the inverse by Cramer's rule, or None if an entry has no short form."""
        whole, inverse = self.determinant(rows, columns), sympy.zeros(len(rows))
        for i, row in enumerate(rows):
            for j, column in enumerate(columns):
                minor = self.determinant(
                    [each for each in rows if each != row],
                    [each for each in columns if each != column],
                )
                if not (whole.complete and minor.complete):
                    return None
                inverse[j, i] = (-1) ** (i + j) * _quotient(minor.value, whole.value)
        return inverse

    def _blocks(self, rows: list[int], columns: set[int]) -> Iterator[tuple[list[int], list[int]]]:
        """Split off, again and again, the fewest rows that use no more columns than they number."""
        while rows:
            for chosen in (each for n in range(len(rows)) for each in combinations(rows, n + 1)):
                used = columns & set().union(*(self._filled[row] for row in chosen))
                if len(used) <= len(chosen):
                    break
            yield list(chosen), sorted(used)
            rows, columns = [row for row in rows if row not in chosen], columns - used

    def _work_out(self, block: Matrix) -> Expr | None:
        """Return a determinant in factors, in the angles that make it shortest."""
        split: dict[Expr, Expr] = {}
        for angle, pair in list(self._notation.trigonometry.items()):
            if len(block) > 1 and len(angle) > 1 and block.free_symbols & set(pair):
                split |= dict(zip(pair, self._of_sum([(part,) for part in angle]), strict=True))
        best = self._shortest([block.xreplace(split), block] if split else [block])
        if best is None or len(best) > _MOST_TERMS:
            return None
        while len(best) > 1 and split:
            other = self._shortest(self._regrouped(best.as_expr()))
            if other is None or len(other) >= len(best):
                break
            best = other
        value = sympy.factor(best.as_expr())
        for cos, sin in self._pairs_in(value):
            value = value.subs((cos - 1) * (cos + 1), -(sin**2))
        return value

    def _shortest(self, blocks: Iterable[Matrix]) -> Any:
        """Return the determinant with the fewest terms, or None if all are too long."""
        forms = []
        for block in blocks:
            with suppress(_TooLongError):
                forms.append(self._expanded(block))
        return min(forms, key=len, default=None)

    def _regrouped(self, value: Expr) -> Iterator[Matrix]:
        """Write an angle by its sum with, or difference from, another: s2 c3 + c2 s3 is s23."""
        notation, used = self._notation, self._pairs_in(value)
        angles = [angle for angle, pair in notation.trigonometry.items() if pair in used]
        for group in self._parallel:
            for i, j, k in combinations(range(len(group) + 1), 3):
                # Three angles that add up to zero. If two are in use, the third can replace either.
                triangle = [group[i:j], group[j:k], tuple(-part for part in group[i:k])]
                present = [angle for angle in triangle if forwards(angle) in angles]
                for angle in present if len(present) > 1 else ():
                    cos, sin = self._of_sum([each for each in triangle if each != angle])
                    sin = -sin if forwards(angle) == angle else sin
                    pair = notation.cos_sin(forwards(angle))
                    yield Matrix([value.xreplace(dict(zip(pair, (cos, sin), strict=True)))])

    def _expanded(self, block: Matrix) -> Any:
        """Return the determinant as a polynomial, in which no sine is squared."""
        pairs = self._pairs_in(block)
        sines = [sin for _, sin in pairs]
        others = block.free_symbols.union(cos for cos, _ in pairs) - set(sines)
        ring = sympy.ring([*sines, *sorted(others, key=lambda symbol: symbol.name)], sympy.ZZ)[0]
        identities = [ring(sin) ** 2 + ring(cos) ** 2 - 1 for cos, sin in pairs]

        def reduced(polynomial: Any) -> Any:
            if len(polynomial) > _MOST_WORKING_TERMS:
                raise _TooLongError
            return polynomial.rem(identities) if identities else polynomial

        entries = [[reduced(ring(entry)) for entry in row] for row in block.tolist()]

        @cache
        def minor(columns: tuple[int, ...]) -> Any:
            result = ring.zero if columns else ring.one
            for i, column in enumerate(columns):
                rest = minor(columns[:i] + columns[i + 1 :])
                result += (-1) ** i * reduced(entries[-len(columns)][column] * rest)
            return result

        return minor(tuple(range(block.rows)))

    def _pairs_in(self, value: Expr) -> list[tuple[Expr, Expr]]:
        symbols = value.free_symbols
        return [pair for pair in self._notation.trigonometry.values() if symbols & set(pair)]

    def _of_sum(self, angles: Iterable[Angle]) -> tuple[Expr, Expr]:
        """Return the cosine and the sine of a sum, from those of its terms."""
        cos, sin = sympy.S.One, sympy.S.Zero
        for angle in angles:
            c, s = self._notation.cos_sin(angle)
            cos, sin = cos * c - sin * s, sin * c + cos * s
        return cos, sin


def _quotient(above: Expr, below: Expr) -> Expr:
    """Divide two products, cancelling a sum against its opposite too."""
    for factor in sympy.Mul.make_args(below):
        opposite = factor.is_Add and -factor in sympy.Mul.make_args(above)
        above = -(above / -factor) if opposite else above / factor
    return above
