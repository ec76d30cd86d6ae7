"""The section on the inverse kinematics: the steps that `families` has chosen, written out."""

from __future__ import annotations

from capax_kinematics import Robot
from capax_kinematics.language import tr
from capax_tools.explain.document import WIDTH, Math, Name
from capax_tools.explain.families import derive
from capax_tools.explain.formulas import INVERSE, both, equal, relating, symbol
from capax_tools.explain.forward import between_ends
from capax_tools.explain.orientation import Derivation
from capax_tools.explain.page import Page, named_after
from capax_tools.explain.worksheet import Step

_ARROW = Math("=> ", r"\Rightarrow\ ")


def write_inverse(page: Page, robot: Robot) -> Derivation | None:
    """Add the section, and return its steps if the arm has any."""
    page.section(tr("Inverse kinematics"))
    derivation = derive(page.algebra, page.shorthand, page.samples)
    if derivation is None:
        _refer_to_ik(page, robot)
        return None
    words = tr(
        "Now {n}, {o}, $a$ and $P$ are given, and the joint variables are sought. An arrow marks "
        "what is computed, in the order of the computation."
    )
    page.say(words, n=symbol(page.letters[0]), o=symbol(page.letters[1]))
    if page.ends:
        undone = {key: named_after("T", key) + INVERSE for key in page.ends}
        product = equal(relating("T", 0, page.last), between_ends(undone, symbol("T")))
        words = tr("Given the tool's pose $T$, the four columns follow from {product}.")
        page.say(words, product=product)
    for number, step in enumerate(derivation.steps, 1):
        _write_step(page, number, step, symbol(derivation.point_name))
    for name, value in derivation.named_sums.items():
        page.shorthand.adopt(name, value)
    closing = []
    if derivation.signs:
        closing.append(tr("The signs give up to {count} solutions, each to within whole turns."))
    if len(robot.joints) < 6:
        closing.append(
            tr(
                "With fewer than six joints not every pose can be reached, so each solution must "
                "be put back into the forward kinematics."
            )
        )
    closing.append(tr("Only solutions within the joint limits are kept."))
    page.say(" ".join(closing), count=str(2 ** len(derivation.signs)))
    return derivation


def _write_step(page: Page, number: int, step: Step, point: Math) -> None:
    blanks = {k: v if isinstance(v, Math) else page.write(v) for k, v in step.blanks.items()}
    page.say(tr("Step {number}.") + " " + step.words, number=str(number), point=point, **blanks)
    for name, forms in step.matrices:
        side_by_side = equal(name, *map(page.write.matrix, forms))
        if side_by_side.width <= WIDTH:
            page.show(side_by_side)
        else:
            page.show_matrices(*((name, form) for form in forms), shorten=False)
    formulas = []
    for line in step.lines:
        left = (_ARROW if line.computes else both("")) + page.write(line.left)
        formulas += page.write.equation(left, line.right)
    if formulas:
        page.show(*formulas)


def _refer_to_ik(page: Page, robot: Robot) -> None:
    if robot.solver == "numeric":
        words = tr(
            "This arm is of none of the families that are solved by hand here: a base turn with "
            "parallel joints, a spherical wrist on a simple carrier, a planar arm or a SCARA. The "
            "command {command} solves it."
        )
    else:
        words = tr(
            "The command {command} has a closed form for this arm, but its table does not lend "
            "itself to the steps by hand. These need one of the usual layouts, with axes that are "
            "exactly parallel or that exactly meet, and at most one row that tilts the axis from "
            "one joint to the next."
        )
    page.say(words, command=Name("capax ik"))
