"""The sections of a worked solution, in the order of the lab exercise."""

from __future__ import annotations

from capax_kinematics import Robot
from capax_kinematics.language import tr
from capax_kinematics.model.rounding import rounded
from capax_kinematics.symbolic.moves import Algebra
from capax_kinematics.velocity import ordinary_configurations
from capax_tools.explain.document import Block, Heading, Name, Picture
from capax_tools.explain.euler import write_euler
from capax_tools.explain.example import Example
from capax_tools.explain.formulas import sentence
from capax_tools.explain.forward import notation, write_elementary, write_forward
from capax_tools.explain.frames import write_frames
from capax_tools.explain.inverse import write_inverse
from capax_tools.explain.inverse_velocity import write_inverse_velocity
from capax_tools.explain.jacobian import write_jacobian
from capax_tools.explain.page import Page
from capax_tools.explain.table_section import write_table


def worked_solution(robot: Robot) -> list[Block]:
    """Return the whole solution, in the language that is spoken."""
    page = Page(Algebra(rounded(robot.table)), ordinary_configurations(robot))
    example = None if robot.table.unknown else Example(page, robot.joints)
    page.blocks.append(Heading(0, sentence(tr("{name}: worked solution"), name=Name(robot.name))))
    write_frames(page, Picture(robot))
    write_table(page, robot)
    after_table = len(page.blocks)
    write_elementary(page)
    write_forward(page)
    if example:
        example.write_pose()
    derivation = write_inverse(page, robot)
    if example and derivation:
        example.write_solutions(derivation)
    write_euler(page)
    if example:
        example.write_angles()
    write_jacobian(page)
    write_inverse_velocity(page)
    page.blocks[after_table:after_table] = notation(page)
    return page.blocks
