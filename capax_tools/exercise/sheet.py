"""What a student is given: the blank figure, a table to fill in, and the course's questions."""

from __future__ import annotations

import math

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.diagram import drawn_pose
from capax_kinematics.language import spoken, tr, translatable
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.dh import COLUMNS
from capax_kinematics.model.rounding import rounded
from capax_kinematics.symbolic.moves import Algebra
from capax_kinematics.velocity import ordinary_configurations
from capax_tools.explain.document import (
    Block,
    Bullets,
    Grid,
    Heading,
    Inline,
    Math,
    Name,
    Paragraph,
    Picture,
)
from capax_tools.explain.example import example_in_words
from capax_tools.explain.families import derive, has_spherical_wrist
from capax_tools.explain.formulas import Printer, both, equal, listed, relating, sentence, symbol
from capax_tools.explain.page import Page
from capax_tools.explain.shorthand import column_letters
from capax_tools.explain.table_section import column_heads

_CONVENTIONS = {
    "standard": translatable("Use the standard Denavit-Hartenberg convention."),
    "modified": translatable("Use the modified Denavit-Hartenberg convention."),
    "khalil": translatable("Use Khalil and Kleinfinger's convention."),
}


def has_inverse(arm: ArmDescription) -> bool:
    """Tell whether the worked solution has the inverse, so that a sheet can ask for it."""
    page = Page(Algebra(rounded(arm.table)), ordinary_configurations(arm))
    return derive(page.algebra, page.shorthand, page.samples) is not None


def sheet(arm: ArmDescription) -> list[Block]:
    """Return the exercise, in the language that is spoken."""
    return [
        Heading(0, sentence(tr("{name}: exercise"), name=Name(arm.name))),
        Paragraph([tr("Name:")]),
        Picture(arm, blank=True),
        Heading(1, [tr("What is given")]),
        Bullets(_given(arm)),
        Heading(1, [tr("Denavit-Hartenberg table")]),
        Paragraph(_how_to_answer(arm)),
        _blank_table(arm),
        Heading(1, [tr("Questions")]),
        *(Paragraph([f"({n}) ", *words]) for n, words in enumerate(_questions(arm), 1)),
    ]


def answer_file(arm: ArmDescription) -> bytes:
    """Return the blank table as CSV, to be filled in and marked. Excel opens it as it is."""
    convention = arm.table.convention
    heads = ["sigma"] * (convention == "khalil") + [
        f"{letter} (mm)" if field in ("d", "a") else letter
        for letter, field in COLUMNS[convention].items()
    ]
    rows = [[f"convention: {convention}", *[""] * len(heads)], ["i", *heads]]
    rows += [[str(number + 1), *[""] * len(heads)] for number in range(len(arm.table.rows))]
    separator = ";" if spoken() == "fr" else ","
    return "".join(f"{separator.join(row)}\r\n" for row in rows).encode()


def _given(arm: ArmDescription) -> list[Inline]:
    kinds = Name("".join("RP"[joint.prismatic] for joint in arm.joints))
    given = [
        tr("From the base, the joints are {kinds}. R is revolute and P is prismatic."),
        tr("Frame 0 is the one drawn."),
        tr("The last frame has its origin at $E$. In the pose drawn, {x} and {z}."),
        tr("The joint values under the figure are those of the pose drawn. They fix each zero."),
        tr("Each joint variable grows in the sense of its arrow."),
    ]
    if not all(joint.prismatic for joint in arm.joints):
        given.append(
            tr("A curved arrow passes in front of its axis. Its joint can make a whole turn.")
        )
    last = len(arm.table.rows)
    pose = arm.chain.link_poses(np.array(drawn_pose(arm)))[-1] @ arm.chain.fixed[-1]
    x, z = (
        equal(symbol(f"{name}{last}"), _in_frame_0(pose[:3, "xyz".index(name)])) for name in "xz"
    )
    items = [sentence(words, kinds=kinds, x=x, z=z) for words in given]
    write = Printer()
    for number, joint in enumerate(arm.joints, 1):
        if joint.prismatic and math.isfinite(joint.upper - joint.lower):
            lower, upper = (write.quantity(end, False, 1) for end in (joint.lower, joint.upper))
            words = tr("{q} slides from {lower} to {upper}.")
            items.append(sentence(words, q=symbol(f"q{number}"), lower=lower, upper=upper))
    return items


def _in_frame_0(direction: Array) -> Math:
    """Write a unit vector as "-z0", or as "0.866 x0 + 0.5 y0"."""
    written = both("")
    for name, part in zip("xyz", direction.round(4).tolist(), strict=True):
        if part:
            written += both([("", "-"), (" + ", " - ")][bool(written.text)][part < 0])
            if abs(part) != 1:
                written += Printer().number(abs(part)) + Math(" ", r"\ ")
            written += symbol(f"{name}0")
    return written


def _how_to_answer(arm: ArmDescription) -> Inline:
    words = [
        tr(_CONVENTIONS[arm.table.convention]),
        tr("Write angles in degrees, and lengths by their names in the figure."),
    ]
    if len(arm.table.rows) > len(arm.joints):
        words.append(tr("A row with no joint variable is a fixed frame, such as one at $E$."))
    words.append(tr("To hand the table in, type it into {file} and keep that name."))
    return sentence(" ".join(words), file=Name(f"{arm.name}.csv"))


def _blank_table(arm: ArmDescription) -> Grid:
    heads = column_heads(arm.table.convention)
    numbers = (both(str(number + 1)) for number in range(len(arm.table.rows)))
    rows: list[list[Inline]] = [[[number], *([] for _ in heads[1:])] for number in numbers]
    return Grid([[[head] for head in heads], *rows], ruled=True)


def _questions(arm: ArmDescription) -> list[Inline]:
    questions = [
        tr(
            "Recall the rules for placing the frames, and draw each frame's $x$ and $z$ on the "
            "figure. Where there is a choice, take the one that puts the most zeros in the table."
        ),
        tr("Define each parameter, and fill in the table."),
        tr(
            "Write the general matrix of a row, and then each row's. From the partial products, "
            "find the forward kinematics {whole}, with its columns {columns}. Evaluate it at {q}."
        ),
    ]
    if has_inverse(arm):
        inverse = [tr("Solve the inverse kinematics: find the joint variables from {whole}.")]
        if has_spherical_wrist(Algebra(rounded(arm.table))):
            inverse.append(tr("Use Paul's method, and start from the wrist centre."))
        inverse.append(tr("How many solutions are there? Give those of the matrix of question 3."))
        questions.append(" ".join(inverse))
    questions += [
        tr(
            "Write the rotation of the ZYX Euler angles, and read those angles back from a "
            "matrix, gimbal lock included. Give those of the matrix of question 3."
        ),
        tr("Build the Jacobian in frame 0, from each joint's axis, origin and lever."),
        tr(
            "Give the inverse velocity model: say which rows of the Jacobian you keep, and invert "
            "that matrix. In which configurations does this fail?"
        ),
    ]
    whole, q = relating("T", 0, len(arm.table.rows)), example_in_words(arm.joints)
    columns = listed(map(symbol, [*column_letters(arm.table.convention)[:2], "a", "P"]))
    return [sentence(words, whole=whole, columns=columns, q=q) for words in questions]
