"""Velocity kinematics: joint rates to the tool's twist and back, rank and manipulability.

A twist is (vx, vy, vz, wx, wy, wz) at the origin of tool0, in m/s and rad/s. It is J(q) times
the joint rates. `rows` names the components that count, and by default all six do.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array, as_array
from capax_kinematics.errors import CapaxError, suggest
from capax_kinematics.language import tr
from capax_kinematics.model.description import ArmDescription, kinematics_of
from capax_kinematics.units import figure

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

ROWS = ("vx", "vy", "vz", "wx", "wy", "wz")
LINEAR_ROWS = ROWS[:3]
METHODS = ("damped", "least_squares", "exact")

#: A singular value of the unitless Jacobian below this is zero. So 1.5708 counts as pi/2.
SINGULAR = 1e-4
#: Damping starts at a singular value of this fraction of the arm's size.
DAMPED_BELOW = 0.02
#: In metres. An arm longer than this is damped as one of this size is.
_LARGEST_DAMPED_SIZE = 1.0
#: Damping of the turn in a jog starts at this singular value, in rad/s of tool for 1 rad/s.
_TURN_DAMPED_BELOW = 0.1
#: Least squares leaves out a singular value under this fraction of the largest: it is rounding.
_PSEUDO_INVERSE_CUTOFF = 1e-10
#: A joint value, a rate or a twist beyond this is refused, so that no answer can overflow.
_LARGEST_INPUT = 1e6


def twist(arm: ArmDescription, q: ArrayLike, rates: ArrayLike, axes: str = "base") -> Array:
    """Return the twist that these joint rates give."""
    return _jacobian(arm, q, axes) @ _bounded(
        kinematics_of(arm).joint_vector(rates, "rates"), tr("A rate")
    )


def joint_rates(
    arm: ArmDescription,
    q: ArrayLike,
    twist: ArrayLike,
    rows: Sequence[str] | None = None,
    method: str = "damped",
    axes: str = "base",
) -> Array:
    """Return the joint rates for a twist, given whole or as one value for each of `rows`.

    "exact" inverts as many rows as there are joints, and refuses a singularity. "least_squares"
    is the pseudo-inverse. "damped" equals it, except near a singularity, where it stays bounded.
    """
    if method not in METHODS:
        raise CapaxError(f'There is no method "{method}". {suggest(str(method), METHODS)}')
    chosen = row_numbers(rows)
    if len(chosen) < 6 and np.size(np.asarray(twist, dtype=object)) != 6:
        wanted = as_array(twist, "The twist", (len(chosen),))
    else:
        wanted = as_array(twist, "The twist", (6,))[chosen]
    wanted, jacobian = _bounded(wanted, tr("The twist")), _jacobian(arm, q, axes)[chosen]
    if method == "damped":
        threshold = DAMPED_BELOW * min(arm_size(arm), _LARGEST_DAMPED_SIZE)
        return _damped_inverse(jacobian, threshold) @ wanted
    if method == "least_squares":
        rates = np.linalg.lstsq(jacobian, wanted, rcond=_PSEUDO_INVERSE_CUTOFF)[0]
        return np.asarray(rates, dtype=np.float64)
    count, names = len(arm.joints), ", ".join(ROWS[row] for row in chosen)
    if len(chosen) != count:
        raise CapaxError(
            tr(
                "The exact inverse needs as many rows as joints, but {name} has {count} "
                "joints and the rows are {names}. Choose {count} rows, or use least "
                "squares.",
                name=arm.name,
                count=count,
                names=names,
            )
        )
    if (found := rank(arm, q, rows, axes)) < count:
        raise SingularError(
            tr(
                "The rows {names} of the Jacobian have rank {found} of {count} here, so "
                "they have no inverse. Choose other rows, or use the damped method.",
                names=names,
                found=found,
                count=count,
            )
        )
    return np.asarray(np.linalg.solve(jacobian, wanted), dtype=np.float64)


class SingularError(CapaxError):
    """The Jacobian has no inverse in this configuration."""


def jog_rates(arm: ArmDescription, q: ArrayLike, twist: ArrayLike, axes: str = "base") -> Array:
    """Return damped rates that follow a twist, its linear part first if the arm must choose.

    A 5-axis arm cannot move sideways without turning. Least squares, which weighs a radian
    against a metre, would rather not move. Here the turn is made in the null space of the move.
    """
    if full_rank(arm) == 6:
        return joint_rates(arm, q, twist, axes=axes)
    wanted, jacobian = as_array(twist, "The twist", (6,)), kinematics_of(arm).jacobian(q, axes)
    linear_rates = joint_rates(arm, q, wanted, LINEAR_ROWS, axes=axes)
    # The right singular vectors past the rank are the joint motions that leave the tool in place.
    _, _, right_vectors = np.linalg.svd(jacobian[:3])
    null_space = right_vectors[full_rank(arm, LINEAR_ROWS) :].T
    still_to_turn = wanted[3:] - jacobian[3:] @ linear_rates
    inverse = _damped_inverse(jacobian[3:] @ null_space, _TURN_DAMPED_BELOW)
    angular_rates: Array = null_space @ inverse @ still_to_turn
    return linear_rates + angular_rates


def rank(
    arm: ArmDescription,
    q: ArrayLike,
    rows: Sequence[str] | None = None,
    axes: str = "base",
    tolerance: float = SINGULAR,
) -> int:
    """Return the number of independent directions in which the tool can move at `q`."""
    size = arm_size(arm)
    unitless = _jacobian(arm, q, axes) * np.where(arm.chain.prismatic, size, 1.0)
    unitless[:3] /= size
    return int((np.linalg.svd(unitless[row_numbers(rows)], compute_uv=False) > tolerance).sum())


def full_rank(arm: ArmDescription, rows: Sequence[str] | None = None, axes: str = "base") -> int:
    """Return the rank away from singularities: 3 for a planar arm, however many joints it has."""
    return _full_rank(arm, tuple(ROWS[row] for row in row_numbers(rows)), axes)


def manipulability(
    arm: ArmDescription, q: ArrayLike, rows: Sequence[str] | None = None, axes: str = "base"
) -> float:
    """Return the product of the Jacobian's `full_rank` largest singular values.

    That is Yoshikawa's sqrt(det J J') with six joints or more. With fewer, where that is always
    zero, it is sqrt(det J'J). It is exactly 0 wherever `rank` counts one of them as zero.
    """
    values = np.linalg.svd(_jacobian(arm, q, axes)[row_numbers(rows)], compute_uv=False)
    count = full_rank(arm, rows, axes)
    return float(values[:count].prod()) if 0 < count <= rank(arm, q, rows, axes) else 0.0


def row_numbers(rows: Sequence[str] | None) -> list[int]:
    """Return the places in a twist of the named components."""
    if rows is None:
        return list(range(6))
    if isinstance(rows, str) or not isinstance(rows, Sequence) or not rows:
        raise CapaxError(f'rows must be a list such as ["vx", "vy", "wz"], not {rows!r}.')
    for name in rows:
        if name not in ROWS:
            raise CapaxError(
                tr(
                    'A twist has no row "{name}". Choose from: {rows}.',
                    name=name,
                    rows=", ".join(ROWS),
                )
            )
        if list(rows).count(name) > 1:
            raise CapaxError(tr('The row "{name}" is given twice.', name=name))
    return [ROWS.index(name) for name in rows]


@lru_cache(maxsize=32)
def arm_size(arm: ArmDescription) -> float:
    """Return the length in metres that makes moves comparable with turns: links plus strokes."""
    links = np.linalg.norm(arm.chain.fixed[1:, :3, 3], axis=1).sum()
    strokes = np.diff(arm.axis_limits[[drive.slides for drive in arm.chain.drives]])
    return float(links + strokes[np.isfinite(strokes)].sum()) or 1.0


def ordinary_configurations(arm: ArmDescription) -> Array:
    """Return three fixed configurations in which nothing lines up, limits aside."""
    # The sines of the squares scatter within +-2 rad, with no seed and no special angle.
    angles = 2 * np.sin(np.arange(1, 3 * len(arm.joints) + 1) ** 2).reshape(3, -1)
    return np.asarray(angles * np.where(arm.chain.prismatic, arm_size(arm) / 2, 1.0))


@lru_cache(maxsize=64)
def _full_rank(arm: ArmDescription, rows: tuple[str, ...], axes: str) -> int:
    return max(rank(arm, q, rows, axes) for q in ordinary_configurations(arm))


def _jacobian(arm: ArmDescription, q: ArrayLike, axes: str) -> Array:
    return kinematics_of(arm).jacobian(
        _bounded(kinematics_of(arm).joint_vector(q, "q"), tr("A joint value")), axes
    )


def _bounded(values: Array, name: str) -> Array:
    if (largest := np.abs(values).max()) > _LARGEST_INPUT:
        raise CapaxError(
            tr(
                "{name} must be within +-1e6, and {largest} is not.",
                name=name,
                largest=figure(largest),
            )
        )
    return values


def _damped_inverse(matrix: Array, threshold: float) -> Array:
    """Invert each singular value s as s / (s^2 + damping), the damping raising s to `threshold`."""
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    return np.asarray((right.T * (values / np.maximum(values, threshold) ** 2)) @ left.T)
