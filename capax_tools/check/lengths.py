"""Lengths as sums of names, and the search for those that are unknown.

A length is a list of factors: of one metre, of each symbol, and of each unknown. A symbol is a
name of the reference, and is equal only to itself. An unknown is any other name without a value.
With the angles given, every point of an arm is linear in its lengths. So the gaps between two arms
are K + U x, where K has a column for the metre and one for each symbol, and x gives each unknown
as a sum of those. Least squares finds x.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.language import with_decimal_mark
from capax_kinematics.model.body import named_lengths
from capax_kinematics.model.dh import Row, Table
from capax_kinematics.units import decimal, millimetres

Length: TypeAlias = tuple[float, ...]

LENGTHS = ("d", "a")
#: How far a table may be off and pass: in radians, and as a fraction of the arm's size.
ANGLE_TOLERANCE, LENGTH_TOLERANCE = 2e-3, 1e-3
#: A length that moves the arm by less than this, for each metre of its own, has no effect on it.
_NO_EFFECT = 2 * ANGLE_TOLERANCE
#: In metres: what is left of a cell by rounding, once its names are taken out.
_NOISE = 1e-9


class Names:
    """The symbols and the unknowns of one table, given its reference and the arm's size."""

    def __init__(self, table: Table, reference: Table, size: float) -> None:
        ours = {name: reference.parameters[name] for name in named_lengths(reference)}
        for name in _renamed_by_khalil(table, reference):
            ours.pop(name, None)
        theirs = named_lengths(table)
        self.unknowns = [name for name in theirs if name in table.unknown and name not in ours]
        self._named = {name for name in theirs if name in table.unknown}
        self._named |= _defined_alike(table, ours)
        has_numbers = table.base[:3, 3].any() or table.tool[:3, 3].any()
        has_numbers |= any(
            _number(table, row, field, self._named) for row in table.rows for field in LENGTHS
        )
        #: A number can only be compared with values, so the names that it may stand for have them.
        kept = self._named | reference.unknown if has_numbers or not self._named else ours
        # That includes a name that the table has in fewer cells than the reference.
        rarer = (_uses(reference) - _uses(table)).keys() - reference.unknown if has_numbers else ()
        self._valued = {name: ours[name] for name in ours if name in rarer and name in self._named}
        self.symbols = {n: ours[n] for n in ours if n in kept and n not in self._valued}
        self.is_symbolic = bool(self.symbols or self.unknowns)
        self.tolerance = LENGTH_TOLERANCE * size
        #: The columns of K: how many, and what each is worth in metres.
        self.known = 1 + len(self.symbols)
        self.values = np.array([1.0, *self.symbols.values()])
        #: The same with the unknowns, for which any usual length will do.
        self.typical = np.append(self.values, [size / 4] * len(self.unknowns))
        factor_tolerance = [ANGLE_TOLERANCE] * len(self.symbols)
        self._tolerances = np.array([self.tolerance, *factor_tolerance])
        cells = np.abs([self.of(table, row, field) for row in table.rows for field in LENGTHS])
        #: For each unknown, the symbols that share a cell with it.
        self._beside = cells[:, self.known :].T @ cells[:, 1 : self.known] > 0

    def of(self, table: Table, row: Row, field: str) -> Length:
        """Return a cell of the student's table."""
        factors = row.symbols.get(field, {})
        named = (factors.get(n, 0.0) * (n in self._named) for n in (*self.symbols, *self.unknowns))
        valued = sum(factors.get(name, 0.0) * value for name, value in self._valued.items())
        return _number(table, row, field, self._named) + valued, *named

    def of_reference(self, table: Table, row: Row, field: str) -> Length:
        """Return a cell of the reference's table."""
        named = (row.symbols.get(field, {}).get(name, 0.0) for name in self.symbols)
        return self.padded([_number(table, row, field, set(self.symbols)), *named])

    def padded(self, known: Array | list[float]) -> Length:
        """Return the length that has these factors of the metre and the symbols, and no unknown."""
        return *(round(float(factor), 12) + 0.0 for factor in known), *[0.0] * len(self.unknowns)

    def write(self, length: Length) -> str:
        """Write a length for a message: "105 mm", "L01 + L12", "-d3"."""
        terms = [
            f"{with_decimal_mark(decimal(factor, 2))} {name}"
            if round(abs(factor), 2) != 1
            else f"{'-' if factor < 0 else ''}{name}"
            for name, factor in zip((*self.symbols, *self.unknowns), length[1:], strict=True)
            if round(factor, 2)
        ]
        if round(length[0], 4) or not self.is_symbolic:
            terms.append(millimetres(length[0]))
        return " + ".join(terms).replace("+ -", "- ") or "0"

    def solve(self, gaps: Array) -> Array | None:
        """Return x, or None if no real lengths close the gaps.

        `gaps` has a 3-vector for each gap and each factor of a length. Any further columns are
        free displacements, whose rows come last in x. An unknown with no effect is left at 0.
        """
        flat, count = gaps.reshape(-1, gaps.shape[2]), len(self.typical)
        own, free = flat[:, :count], flat[:, count:]
        taken = _least_squares(free, own)
        own = own - free @ taken
        known, unknown = own[:, : self.known], own[:, self.known :]
        x = _least_squares(unknown, -known)
        left = (known + unknown @ x).reshape(len(gaps), 3, self.known)
        if ((left * left).sum(axis=1) > self._tolerances**2).any():
            return None
        if self.unknowns and not self._are_lengths(x, unknown):
            return None
        return np.concatenate([x, -taken[:, : self.known] - taken[:, self.known :] @ x])

    def _are_lengths(self, x: Array, effects: Array) -> bool:
        """Tell whether each unknown is needed, can be positive, and cancels no symbol by it."""
        acts = np.abs(effects).max(axis=0) > _NO_EFFECT
        values, effects = (x @ self.values)[acts], effects[:, acts]
        is_small = np.abs(values) < self.tolerance
        if is_small.any() and (np.abs(values) < self.tolerance * shares(effects)).any():
            return False
        if (x[:, 1:][self._beside] < -ANGLE_TOLERANCE).any():
            return False
        if (values > 0).all() or np.linalg.matrix_rank(effects, _NO_EFFECT) == len(values):
            return bool((values > 0).all())
        from scipy.optimize import nnls  # late, and rare: only a sum, such as d2 - d3, is known

        return bool(nnls(effects, effects @ values)[1] < self.tolerance)


def shares(effects: Array) -> Array:
    """Return 1 for each unknown that is settled, and 1/k for each of k whose sum alone is."""
    return np.diag(np.linalg.pinv(effects, ANGLE_TOLERANCE) @ effects)


def _least_squares(matrix: Array, wanted: Array) -> Array:
    """Return the shortest x that takes matrix @ x nearest to `wanted`."""
    if not matrix.size or np.abs(matrix).max() <= _NO_EFFECT:
        return np.zeros((matrix.shape[1], wanted.shape[1]))
    return np.asarray(np.linalg.lstsq(matrix, wanted, rcond=ANGLE_TOLERANCE)[0], dtype=np.float64)


def _number(table: Table, row: Row, field: str, names: set[str]) -> float:
    """Return what a cell holds besides these names, in metres."""
    factors = row.symbols.get(field, {})
    named = sum(factors[name] * table.parameters[name] for name in factors if name in names)
    rest: float = getattr(row, field) - named
    return rest if abs(rest) > _NOISE else 0.0


def _uses(table: Table) -> Counter[str]:
    """Count the cells in which each name stands."""
    return Counter(name for row in table.rows for names in row.symbols.values() for name in names)


def _defined_alike(table: Table, ours: Mapping[str, float]) -> set[str]:
    """Return the names to which the table gives the reference's values, and adds no number."""
    alike = {
        name
        for name in ours.keys() & table.parameters.keys()
        if math.isclose(table.parameters[name], ours[name], rel_tol=1e-6)
    }
    for row in table.rows:
        for field in LENGTHS:
            if _number(table, row, field, alike | table.unknown):
                alike -= row.symbols.get(field, {}).keys()
    return alike


def _renamed_by_khalil(table: Table, reference: Table) -> list[str]:
    """Return the names such as d4 that stand only in their own cell, where d has another meaning.

    Khalil's d runs along x and the others' along z, so d4 is then not the reference's d4.
    """
    if (table.convention == "khalil") == (reference.convention == "khalil"):
        return []
    field = "a" if table.convention == "khalil" else "d"
    return [
        name
        for number, row in enumerate((row for row in table.rows if row.joint), start=1)
        if (name := f"d{number}") in table.unknown & row.symbols.get(field, {}).keys()
        and _uses(table)[name] == 1
        and not any(name in ours.symbols.get(field, {}) for ours in reference.rows)
    ]
