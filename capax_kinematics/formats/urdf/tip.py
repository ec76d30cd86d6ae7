"""Find the link at which a URDF's arm ends, where that is evident, and else ask for it."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import numpy as np

from capax_kinematics.errors import CapaxError, CapaxWarning, FileError
from capax_kinematics.formats.options import OptionNeeded
from capax_kinematics.formats.urdf.chain import motion_in
from capax_kinematics.formats.urdf.fingers import SHORTEST_ARM, fingers_on, may_grip
from capax_kinematics.formats.urdf.names import (
    ACCESSORY,
    BARE_TOOLS,
    FINGER,
    PALM,
    ROD,
    TOOLS,
    says,
)
from capax_kinematics.formats.urdf.tree import Tree, child_of, leader_of, parent_of
from capax_kinematics.formats.urdf.xml_file import Element
from capax_kinematics.language import tr, tr_count
from capax_kinematics.model.description import ArmDescription

#: A head or a camera's mount has at most this many motors, and a second arm has more.
_MOST_ASIDE = 2
#: A hand with more fingers has no evident point between them.
_MOST_GRIPPER_FINGERS = 3
#: A larger tree is no arm, and would take long to search.
MAX_SEARCHED_LINKS = 250
_MOST_NAMED = 10


def plain_tip(tree: Tree, source: str) -> str | None:
    """Return the tip if it needs no remark: the one tool0, or else the tree's one moving end.

    A tool0 needs one if a tool centre point is fixed to it, and an end does if it may be a jaw.
    """
    moving = [link for link in tree.links if tree.depth[link]]
    ends = [link for link in moving if not tree.below(link)]
    if not ends:
        raise CapaxError(tr("{source} has no joint that moves.", source=source))
    if tool := _tool0(tree):
        last = child_of(tree.moving_to(tool)[-1])
        return None if says(TOOLS[0], *set(tree.fixed_to(last)) - {tool}) else tool
    return ends[0] if len(ends) == 1 and _before_jaw(tree, ends[0]) not in moving else None


def evident_tip(tree: Tree, source: str) -> str:
    """Return the tool frame of the tree's one arm, or ask for it."""
    if tool := _tool0(tree):
        return tool
    if len(tree.links) > MAX_SEARCHED_LINKS:
        choices = [link for link in tree.links if tree.depth[link] and not tree.below(link)]
    elif len(choices := _likely_tips(tree)) == 1:
        return choices[0]
    lines = (
        tr_count("{link} ({count} joint)", "{link} ({count} joints)", len(_motors(tree, c)), link=c)
        for c in choices[: 2 * _MOST_NAMED]
    )
    question = tr(
        "{source} leaves open where the arm ends. Give --tip a link, such as:", source=source
    )
    more = ["..."] * (len(choices) > 2 * _MOST_NAMED)
    raise OptionNeeded("\n  - ".join([question, *lines, *more]), ["tip"])


def announce_tip(tree: Tree, tip: str, arm: ArmDescription, source: str) -> None:
    """Say which tip was taken, and name each motor that is neither the arm's nor a finger's."""
    sentences = [tr('{source}: the arm is taken to end at "{tip}".', source=source, tip=tip)]
    kept = set(arm.joint_names)
    if arm.gripper:
        sentences.append(tr('Its gripper is "{name}".', name=arm.gripper.joint_name))
        kept.add(arm.gripper.joint_name)
    moving = (n for n, joint in tree.joints.items() if joint.required("type") != "fixed")
    if idle := [name for name in moving if name not in kept and not leader_of(tree.joints[name])]:
        names = ", ".join(idle[:_MOST_NAMED] + ["..."] * (len(idle) > _MOST_NAMED))
        sentences.append(tr("These joints are left out: {names}.", names=names))
    sentences.append(tr("Give --tip to confirm that link, or to choose another."))
    warnings.warn(" ".join(sentences), CapaxWarning, stacklevel=2)


def _tool0(tree: Tree) -> str | None:
    tools = [link for link in tree.links if tree.depth[link] and link.endswith("tool0")]
    return tools[0] if len(tools) == 1 else None


def _likely_tips(tree: Tree) -> list[str]:
    """Return the one tip if it is evident, and else those to choose from."""
    wrists = _last_links(tree)
    arms = [each for each in wrists if not _is_rod(tree, each, wrists)]
    if main := next((each for each in arms if _is_main(tree, each, arms)), None):
        choices = _tips(tree, main)
        # With no finger found, a last joint that is named like a jaw may be one or not.
        before = None if fingers_on(tree, main) else _before_jaw(tree, main)
    else:
        choices = [tip for wrist in wrists for tip in _tips(tree, wrist)]
        before = tree.carrier(wrists)
    return list(dict.fromkeys([before, *choices] if before and tree.depth[before] else choices))


def _before_jaw(tree: Tree, link: str) -> str | None:
    """Return the link before the last joint that moves `link`, if its name says that it grips."""
    last = tree.moving_to(link)[-1]
    return parent_of(last) if may_grip(last) else None


def _last_links(tree: Tree) -> list[str]:
    """Return each link at which an arm may end: no joint follows it, or only a hand's do."""
    reached = [child_of(joint) for root in tree.roots for joint in tree.branches(root)]
    found = []
    for link in reached:
        branches, fingers = tree.branches(link), fingers_on(tree, link)
        others = [b for b in branches if not any(b is finger for finger in fingers)]
        if _has_many_fingers(tree, link):
            others = []
        elif fingers or _tool_frames(tree, link):
            # What is left on a hand is its own works, unless it has a tool frame or more motors.
            others = [
                branch
                for branch in others
                if sum(not leader_of(joint) for joint in tree.moving_from(branch)) > 1
                or any(_is_hand(tree, child_of(joint)) for joint in tree.moving_from(branch))
            ]
        if fingers or not others:
            found.append(link)
        reached += map(child_of, others)
    return found


def _has_many_fingers(tree: Tree, link: str) -> bool:
    """Tell whether more motors branch from the far end of an arm than a gripper has."""
    motors = [joint for joint in tree.branches(link) if not leader_of(joint)]
    is_named = says(PALM, *tree.fixed_to(link)) or len(fingers_on(tree, link)) >= len(motors)
    is_far_out = tree.depth[link] > SHORTEST_ARM
    return len(motors) > _MOST_GRIPPER_FINGERS and (is_named or is_far_out)


def _is_hand(tree: Tree, link: str) -> bool:
    return bool(_tool_frames(tree, link) or fingers_on(tree, link))


def _is_rod(tree: Tree, link: str, ends: Sequence[str]) -> bool:
    """Tell whether an end is named as part of a linkage, beside another that is no shorter."""
    if not says(ROD, link) or fingers_on(tree, link) or _tool_frames(tree, link):
        return False
    others = (end for end in ends if not says(ROD, end) or _is_hand(tree, end))
    return any(len(_motors(tree, end)) >= len(_motors(tree, link)) for end in others)


def _is_main(tree: Tree, link: str, ends: Sequence[str]) -> bool:
    """Tell whether every other end is a mere side branch: a linkage's rod, a head or a wheel."""
    ours, is_hand = _motors(tree, link), _is_hand(tree, link)
    for other in (end for end in ends if end != link):
        theirs = _motors(tree, other)
        lead, aside = len(ours - theirs), len(theirs - ours)
        if _is_hand(tree, other):
            return False
        if is_hand:
            is_ahead = aside == 0 or aside <= min(lead, _MOST_ASIDE)
        else:
            is_ahead = lead > 0 if aside == 0 else aside <= _MOST_ASIDE < lead - 1
        if not is_ahead:
            return False
    return True


def _motors(tree: Tree, link: str) -> set[str]:
    """Return the names of the joints that drive a link, directly or through mimic joints."""
    motors = set()
    for joint in tree.moving_to(link):
        try:
            motors.add(motion_in(joint, tree).leader.required("name"))
        except FileError:  # It is refused later if it is the arm's, and else gets a warning.
            motors.add(joint.required("name"))
    return motors


def _tips(tree: Tree, link: str) -> list[str]:
    """Return the best tip among the links fixed to an arm's last, or several if unclear."""
    if frames := _tool_frames(tree, link):
        is_one = all(np.allclose(tree.pose(each), tree.pose(frames[0])) for each in frames)
        return frames[:1] if is_one else frames
    if _has_many_fingers(tree, link):
        palm = _palm(tree, link, tree.branches(link))
        if named := [each for each in tree.fixed_to(link) if says(PALM, each)]:
            return [palm if palm in named else named[0]]
        return [palm, *(child_of(tree.moving_from(joint)[-1]) for joint in tree.branches(link))]
    if fingers := fingers_on(tree, link):
        return [_palm(tree, link, fingers)]
    while True:
        children = [child for child, joint in tree.below(link) if joint.required("type") == "fixed"]
        children = [child for child in children if not says(ACCESSORY, child)]
        if not children or sum(says(FINGER, child) for child in children) > 1:
            return [link]
        if len(children := [c for c in children if says("flange", c)] or children) > 1:
            return [link, *(end for child in children for end in _leaves(tree, child))]
        (link,) = children


def _tool_frames(tree: Tree, link: str) -> list[str]:
    """Return the links fixed to this one that are best named as tool frames, less any mounts."""
    links = [each for each in tree.fixed_to(link) if not says(f"{ACCESSORY}|{FINGER}", each)]
    ranks = [[each for each in links if says(pattern, each)] for pattern in TOOLS]
    bare = [each for each in links[1:] if not tree.below(each) and not tree.has_shapes(each)]
    ranks.append([each for each in bare if says(BARE_TOOLS, each) and not says(ROD, link, each)])
    named = {each for rank in ranks for each in rank}
    mounts = {parent_of(joint) for each in named for joint in tree.path_to(each)}
    # A tool centre point may carry other frames. Any other name gives way to one further out.
    ranks[1:] = ([each for each in rank if each not in mounts] for rank in ranks[1:])
    return next(filter(None, ranks), [])


def _leaves(tree: Tree, link: str) -> list[str]:
    return [each for each in tree.fixed_to(link) if not tree.below(each)]


def _palm(tree: Tree, link: str, fingers: Sequence[Element]) -> str:
    """Return the link that carries the fingers, among those that are fixed to an arm's last."""
    return tree.carrier(map(parent_of, fingers)) or link
