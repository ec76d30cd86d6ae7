"""ZYX Euler angles: the three rotations, their product, and the angles read back from a matrix."""

from __future__ import annotations

import sympy
from sympy import Matrix, Symbol

from capax_kinematics.language import tr
from capax_tools.explain.document import Display, packed
from capax_tools.explain.formulas import TIMES, both, equal, joined, symbol
from capax_tools.explain.forward import trigonometry
from capax_tools.explain.page import Page
from capax_tools.explain.worksheet import atan2, root

#: Yaw, pitch and roll, and the axis about which each turns.
_AXES = {"psi": "z", "beta": "y", "phi": "x"}


def write_euler(page: Page) -> None:
    """Add the section."""
    write = page.write
    page.section(tr("Euler angles"))
    words = tr(
        "An orientation is a yaw $psi$ about $z$, then a pitch $beta$ about the new $y$, then a "
        "roll $phi$ about the newest $x$. These are the ZYX Euler angles:"
    )
    page.say(words)
    turns = {symbol(f"R{axis}"): _turn(angle, axis) for angle, axis in _AXES.items()}
    page.show_matrices(*turns.items(), shorten=False)
    page.say(tr("where:"))
    page.blocks.append(
        Display([trigonometry(symbol(f"c_{a}"), symbol(f"s_{a}"), symbol(a)) for a in _AXES])
    )
    page.say(tr("Their product {product} is:"), product=equal(symbol("R"), joined(turns, TIMES)))
    product = sympy.prod(turns.values(), sympy.eye(3))
    page.show(equal(symbol("R"), write.matrix(product)))

    n, o, a = ([Symbol(letter + axis) for axis in "xyz"] for letter in page.letters[:3])
    words = tr(
        "Identify it with the columns {n}, {o} and $a$. The first column and the last row give the "
        "angles, with a pitch between -90° and 90°:"
    )
    page.say(words, n=symbol(page.letters[0]), o=symbol(page.letters[1]))
    yaw, pitch, roll = map(Symbol, _AXES)
    page.show(
        *page.equation(yaw, atan2(n[1], n[0])),
        *page.equation(pitch, atan2(-n[2], root(n[0] ** 2 + n[1] ** 2))),
        *page.equation(roll, atan2(o[2], a[2])),
    )
    page.say(tr("One other set of angles gives the same orientation:"))
    others = {yaw: yaw + sympy.pi, pitch: sympy.pi - pitch, roll: roll + sympy.pi}
    page.blocks.append(packed([equal(symbol(f"{x}'"), write(y)) for x, y in others.items()]))

    words = tr(
        "If {lock}, yaw and roll turn about the same axis. This is gimbal lock: only their "
        "difference or their sum is fixed."
    )
    page.say(words, lock=equal(write(n[0]), write(n[1]), both("0")))
    for sign in (1, -1):
        page.say(
            tr("If {nz}, then {pitch} and:"),
            nz=equal(write(n[2]), write(-sign)),
            pitch=equal(write(pitch), write(sign * sympy.pi / 2)),
        )
        cos, sin = (f(roll - sign * yaw, evaluate=False) for f in (sympy.cos, sympy.sin))
        locked = Matrix([[0, sign * sin, sign * cos], [0, cos, -sin], [-sign, 0, 0]])
        page.show(equal(symbol("R"), write.matrix(locked)))
    page.say(tr("In both cases the yaw is chosen as zero, and the middle row gives the roll:"))
    page.blocks.append(packed([*page.equation(yaw, 0), *page.equation(roll, atan2(-a[1], o[1]))]))


def _turn(angle: str, axis: str) -> Matrix:
    """Return the rotation about an axis. It takes the next axis towards the one after that."""
    cos, sin = Symbol(f"c_{angle}"), Symbol(f"s_{angle}")
    i, j = (("xyz".index(axis) + step) % 3 for step in (1, 2))
    matrix = sympy.eye(3)
    matrix[i, i], matrix[i, j], matrix[j, i], matrix[j, j] = cos, -sin, sin, cos
    return matrix
