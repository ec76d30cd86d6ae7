"""Read the chain from a URDF's root to its tip. Its geometry is kept exactly, never as DH."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from capax_kinematics.errors import CapaxError, located, suggest
from capax_kinematics.formats.options import OptionRefused, Options, refuse_table_options
from capax_kinematics.formats.urdf.body import read_body
from capax_kinematics.formats.urdf.chain import fold
from capax_kinematics.formats.urdf.gripper import read_gripper
from capax_kinematics.formats.urdf.limits import with_locks
from capax_kinematics.formats.urdf.recognition import is_ours, recognised
from capax_kinematics.formats.urdf.remarks import check_version, remarks_on, warn
from capax_kinematics.formats.urdf.tip import announce_tip, evident_tip, plain_tip
from capax_kinematics.formats.urdf.tree import Tree
from capax_kinematics.formats.urdf.xml_file import parse_xml
from capax_kinematics.language import tr
from capax_kinematics.model.description import ArmDescription


def read_urdf(text: str, source: str, path: Path, options: Options) -> ArmDescription:
    """Return the arm in a URDF or a xacro file. `options.parameters` are xacro's arguments."""
    misfit = tr(
        "{source} is a URDF: it has no DH convention, and is in metres and radians. Drop "
        "--convention and the unit options. `capax convert --to` gives its DH table.",
        source=source,
    )
    refuse_table_options(misfit, options._replace(parameters={}))
    document = parse_xml(text, source)
    if document.tag != "robot":
        raise document.error(tr("a URDF starts with <robot>, not <{tag}>.", tag=document.tag))
    if re.search(r"<xacro:|\$\{|\$\((?:arg|eval) ", re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", text)):
        from capax_kinematics.formats.urdf.xacro_expansion import expand  # slow to load

        document = parse_xml(
            expand(path, source, options.parameters),
            tr("{source} as xacro expands it", source=source),
        )
    elif options.parameters:
        raise OptionRefused(
            tr(
                "--set {name}: {source} has no named value.",
                name=min(options.parameters),
                source=source,
            ),
            parameters=options.parameters,
        )
    check_version(document)
    tree = Tree(document)
    given = options.tip or plain_tip(tree, source)
    tip = given or evident_tip(tree, source)
    if tip not in tree.links:
        raise CapaxError(
            tr(
                '--tip: {source} has no link "{tip}". {hint}',
                source=source,
                tip=tip,
                hint=suggest(tip, tree.links),
            )
        )
    remarks = list(remarks_on(document, tree.path_to(tip)))
    document, locks = with_locks(document, tree.path_to(tip))
    tree = Tree(document)
    chain, joints, followed = fold(tree, tip, source)
    with located(source):
        arm = ArmDescription(
            chain, joints, name=document.attributes.get("name", "").strip() or path.stem
        )
    warn(tr("Check the URDF's joints:"), [*locks, *remarks, *followed])
    arm = replace(arm, body=read_body(document, path, tree, tip, arm), tip=tip)
    if is_ours(tree):
        arm = recognised(arm, tree, text)
    else:
        arm = replace(arm, gripper=read_gripper(tree, tip))
    if not given:
        announce_tip(tree, tip, arm, source)
    return arm
