"""Inverse kinematics. Each line imports only from those below it.

    batch, diagnosis        many poses at once, and why a goal has no solution
    unit_slips              degrees or millimetres given by mistake
    request                 a call that can be made again
    loading                 hands out what follows, compiled if it was
    solver                  one arm's solver
    inputs, result          what goes in and what comes out
    search/                 from candidates to solutions, and the numeric solver
    families/               a closed form for each shape of arm
    subproblems/            the geometry that families share
    problem, candidates     what a closed form is given, and what it proposes
    axes, fit               an arm's shape, and how near that is to a family's

Everything below `loading` is written in the kernel dialect, which CONTRIBUTING.md describes.
"""

from capax_kinematics.arrays import Array
from capax_kinematics.ik.diagnosis import diagnose
from capax_kinematics.ik.loading import IKResult, Solver
from capax_kinematics.kernels import Kinematics

__all__ = ["IKResult", "Solver", "select_solver"]


def select_solver(arm: Kinematics, home: Array) -> Solver:
    """Return the solver for an arm's geometry. `home` is its default seed."""
    return Solver(arm, home, diagnose)
