"""The rules for placing frames, and why each z and each x of this arm lies where it does."""

from __future__ import annotations

from sympy import Expr

from capax_kinematics.language import tr
from capax_kinematics.symbolic.moves import Algebra, cell_name
from capax_tools.explain.document import Block, Bullets, Inline, Math
from capax_tools.explain.formulas import CROSS, both, equal, sentence, symbol
from capax_tools.explain.page import Page
from capax_tools.explain.table_section import row_index


def write_frames(page: Page, figure: Block) -> None:
    """Add the section."""
    page.section(tr("Placing the frames"))
    _rules(page)
    page.blocks.append(figure)
    page.say(tr("For this arm, the rules give:"))
    reasons = [
        [*_why_z(page.algebra, frame), " ", *_why_x(page, frame)] for frame in range(page.last + 1)
    ]
    page.blocks.append(Bullets(reasons))


def _rules(page: Page) -> None:
    convention = page.algebra.table.convention
    i = row_index(convention)
    names = {
        "standard": tr("In the standard convention, frame {i} is fixed to link {i}, at its end:"),
        "modified": tr("In the modified convention, frame {i} is fixed to link {i}, at its start:"),
        "khalil": tr(
            "In Khalil and Kleinfinger's convention, frame {i} is fixed to link {i}, at its start:"
        ),
    }
    page.say(names[convention], i=both(i))
    first, second = (f"({i}-1)", f"_{i}") if convention == "standard" else (f"_{i}", f"({i}+1)")
    rules = [
        tr(
            "First the $z$ axes. {first} lies on the axis of joint {i}. It is directed so that a "
            "positive turn is anticlockwise when seen from its tip, or the way that a positive "
            "slide goes."
        ),
        tr(
            "Then the $x$ axes. {x} lies on the common normal of {first} and {second}. If these "
            "meet, it is perpendicular to both, either way. If they are parallel, any common "
            "normal will do. The origin is where {x} meets {z}."
        ),
        tr("Last, {y} completes a right-handed frame."),
        tr(
            "Frame 0 is fixed to the base, and $x0$ may point either way. Wherever there is a "
            "choice, as for the first and the last frame, take the one that puts the most zeros "
            "in the table."
        ),
    ]
    x, y, z = (symbol(f"{axis}_{i}") for axis in "xyz")
    blanks = {"i": both(i), "x": x, "y": equal(y, z + CROSS + x), "z": z}
    blanks |= {"first": symbol(f"z{first}"), "second": symbol(f"z{second}")}
    page.blocks.append(Bullets([sentence(rule, **blanks) for rule in rules]))


def _why_z(algebra: Algebra, frame: int) -> Inline:
    standard, z = algebra.table.convention == "standard", symbol(f"z{frame}")
    row = frame if standard else frame - 1
    moves = [move for move in algebra.between(row, row + 1) if move.joint is not None]
    if not moves:
        # The row that twists this z from the one before it, or into the one after it.
        row, other = (frame - 1, frame - 1) if standard else (frame, frame + 1)
        if not 0 <= row < len(algebra.cells):
            return sentence(tr("{z} carries no joint, so it is free."), z=z)
        if algebra.cells[row]["alpha"]:
            words = tr("{z} carries no joint, so it is free. The table sets it by {alpha}.")
        else:
            words = tr("{z} carries no joint, so it is free. It is given the direction of {other}.")
        alpha = symbol(cell_name(algebra.table.convention, "alpha", row))
        return sentence(words, z=z, other=symbol(f"z{other}"), alpha=alpha)
    (move,) = moves
    assert move.joint is not None
    words = {
        ("turn", 1): tr("{z} lies on the axis of joint {joint}: {q} turns anticlockwise about it."),
        ("turn", -1): tr(
            "{z} lies on the axis of joint {joint}, but {q} turns clockwise about it, so the table "
            "has {opposite}."
        ),
        ("shift", 1): tr("{z} lies along the slide of joint {joint}, the way that {q} grows."),
        ("shift", -1): tr(
            "{z} lies along the slide of joint {joint}, but against {q}, so the table has "
            "{opposite}."
        ),
    }[move.kind, move.direction]
    q = symbol(f"q{move.joint + 1}")
    return sentence(words, z=z, joint=str(move.joint + 1), q=q, opposite=both("-") + q)


def _why_x(page: Page, frame: int) -> Inline:
    algebra, x = page.algebra, symbol(f"x{frame}")
    row = frame - 1 if algebra.table.convention == "standard" else frame
    if not 0 <= row < page.last:
        words = tr("{x} has no common normal to follow, so it is any perpendicular to {z}.")
        return [*sentence(words, x=x, z=symbol(f"z{frame}")), *_choice(page, frame, "theta")]
    first, second = symbol(f"z{row}"), symbol(f"z{row + 1}")
    a, free = algebra.cells[row]["a"], None
    (twist,) = (move for move in algebra.between(row, row + 1) if move.kind == "twist")
    cross = first + CROSS + second
    if twist.tilts and not a:
        words = tr("{first} and {second} meet, so {x} is perpendicular to both, along {cross}.")
        if algebra.notation.sign(algebra.notation.cos_sin(twist.angle, twist.quarters)[1]) == -1:
            cross = second + CROSS + first
    elif twist.tilts:
        words = tr("{first} and {second} do not meet, so {x} lies on their one common normal.")
    elif a:
        words, free = tr("{first} and {second} are parallel, so {x} is any common normal."), "d"
    else:
        words = tr("{first} and {second} lie on one line, so {x} is any perpendicular to it.")
        free = "theta"
    blanks = {"first": first, "second": second, "x": x, "cross": cross}
    words += _direction(algebra, a)
    return [*sentence(words, **blanks), *(_choice(page, frame, free) if free else [])]


def _direction(algebra: Algebra, a: Expr) -> str:
    match algebra.notation.sign(a):
        case 1:
            return " " + tr("It points from {first} to {second}.")
        case -1:
            return " " + tr("It points from {second} to {first}.")
    return ""


def _choice(page: Page, frame: int, field: str) -> Inline:
    """Say what the table gains by this choice of x, or else which cell the choice shows in."""
    algebra = page.algebra
    rows = [row for row in (frame - 1, frame) if 0 <= row < page.last]
    bare = [row for row in rows if not algebra.cells[row][field].subs(dict.fromkeys(algebra.q, 0))]
    row = (bare or rows)[0]
    name: Math = symbol(cell_name(algebra.table.convention, field, row))
    cell = equal(name, page.write(algebra.cells[row][field]))
    return [" ", *sentence(tr("The one chosen gives {cell}."), cell=cell)]
