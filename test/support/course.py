"""The course's matrices, written out by hand. They share no code with the product."""

import numpy as np
from numpy import cos, sin


def _pose(rows):
    return np.array([*rows, [0, 0, 0, 1]], dtype=float)


def lift(z):
    return _pose([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, z]])


def capax_5r(q, d1=0.1, a2=0.105, a3=0.098, d5=0.15):
    c1, s1, c2, s2, c5, s5 = cos(q[0]), sin(q[0]), cos(q[1]), sin(q[1]), cos(q[4]), sin(q[4])
    c23, s23 = cos(q[1] - q[2]), sin(q[1] - q[2])
    c234, s234 = cos(q[1] - q[2] - q[3]), sin(q[1] - q[2] - q[3])
    r = a2 * c2 - a3 * s23 - d5 * c234
    return _pose(
        [
            [-c1 * s234 * c5 - s1 * s5, c1 * s234 * s5 - s1 * c5, -c1 * c234, c1 * r],
            [-s1 * s234 * c5 + c1 * s5, s1 * s234 * s5 + c1 * c5, -s1 * c234, s1 * r],
            [c234 * c5, -c234 * s5, -s234, d1 + a2 * s2 + a3 * c23 - d5 * s234],
        ]
    )


def capax_4r(q, d1=0.1, a2=0.105, d4=0.15):
    c1, s1, c2, s2, c4, s4 = cos(q[0]), sin(q[0]), cos(q[1]), sin(q[1]), cos(q[3]), sin(q[3])
    c23, s23 = cos(q[1] - q[2]), sin(q[1] - q[2])
    r = a2 * c2 - d4 * s23
    return _pose(
        [
            [c1 * c23 * c4 - s1 * s4, -c1 * c23 * s4 - s1 * c4, -c1 * s23, c1 * r],
            [s1 * c23 * c4 + c1 * s4, -s1 * c23 * s4 + c1 * c4, -s1 * s23, s1 * r],
            [s23 * c4, -s23 * s4, c23, d1 + a2 * s2 + d4 * c23],
        ]
    )


def fanuc_dh_0_to_dh_6(q, d2=0.15, d3=0.25, d4=0.075, r4=0.29):
    (c1, c2, _, c4, c5, c6), (s1, s2, _, s4, s5, s6) = cos(q), sin(q)
    c23, s23 = cos(q[1] - q[2]), sin(q[1] - q[2])
    u, v, w = s23 * c4 * c5 - c23 * s5, c23 * c4 * c5 + s23 * s5, s23 * c4 * s5 + c23 * c5
    r = d2 + d3 * s2 + d4 * s23 + r4 * c23
    # Each column as (radial, lateral, vertical) parts, before the base turn.
    columns = [
        (c6 * u - s23 * s4 * s6, s4 * c5 * c6 + c4 * s6, c6 * v - c23 * s4 * s6),
        (s6 * u + s23 * s4 * c6, s4 * c5 * s6 - c4 * c6, s6 * v + c23 * s4 * c6),
        (w, s4 * s5, c23 * c4 * s5 - s23 * c5),
        (r, 0, d3 * c2 + d4 * c23 - r4 * s23),
    ]
    return _pose(np.transpose([(c1 * x - s1 * y, s1 * x + c1 * y, z) for x, y, z in columns]))


def fanuc_lr_mate_200i(q):
    return lift(0.35) @ fanuc_dh_0_to_dh_6(q) @ lift(0.08)


def cylindrical_dh_3(q):
    c1, s1 = cos(q[0]), sin(q[0])
    return _pose([[c1, 0, -s1, -q[2] * s1], [s1, 0, c1, q[2] * c1], [0, -1, 0, q[1]]])


def scara_prr(q, a1=0.2, a2=0.25, d=0.05):
    c, s = cos(q[1] + q[2]), sin(q[1] + q[2])
    return _pose([[c, s, 0, a1 + a2 * cos(q[1])], [s, -c, 0, a2 * sin(q[1])], [0, 0, -1, q[0] - d]])


def planar_3r(q, lengths=(0.3, 0.2, 0.1)):
    c, s = cos(np.cumsum(q)), sin(np.cumsum(q))
    return _pose([[c[2], -s[2], 0, c @ lengths], [s[2], c[2], 0, s @ lengths], [0, 0, 1, 0]])
