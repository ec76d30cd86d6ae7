"""Every sentence of a worked solution, in English. `phrases` explains the marks."""

PHRASES = {
    "title": "{name}: worked solution",
    "decimal_mark": ".",
    "or": " or ",
    "yes": "yes",
    "no": "no",
    "tool": "tool",
    # The table
    "table": "Denavit-Hartenberg table",
    "standard": (
        "The table is in the standard convention: row $i$ has its joint on the axis {axis}, and "
        "leads from one frame to the next:"
    ),
    "modified": (
        "The table is in the modified convention: row $i$ has its joint on the axis {axis}, and "
        "leads from one frame to the next:"
    ),
    "khalil": (
        "The table is in Khalil and Kleinfinger's convention: joint $j$ has the axis {axis}, and "
        "$sigma_j$ is 0 if it turns, 1 if it slides and 2 for a fixed frame. Each row leads from "
        "one frame to the next:"
    ),
    "rounded": (
        "Angles close to a multiple of {right} are taken as exact, and very short lengths as "
        "zero. This moves the tool by up to about {error} and {angle}."
    ),
    "constants": "The constants are:",
    "joints": "The joint variables are:",
    "R": "{q}: {name}, revolute",
    "P": "{q}: {name}, prismatic",
    "range": ", from {lower} to {upper}",
    "meanings": (
        "Each parameter relates two axes. Distances and angles are signed, by the right-hand rule."
    ),
    "parameter": "Parameter",
    "value": "Value",
    "meaning": "Definition",
    "angle": "angle from {start} to {end}, measured about {axis}",
    "distance": "distance from {start} to {end}, measured along {axis}",
    # Forward kinematics
    "notation": "Notation",
    "short_notation": (
        "Cosines and sines are written short, and turns about parallel axes are added up:"
    ),
    "elementary": "Elementary matrices",
    "one_per_row": "Each row of the table gives one homogeneous matrix:",
    "forward": "Forward kinematics",
    "product": (
        "The global matrix is their product. Its columns $n$, $o$ and $a$ are the axes {x}, {y} "
        "and {z} of the last frame, and $P$ is its origin, all in frame 0:"
    ),
    "with": "To keep it short, let:",
    "then": "Then:",
    "columns": "The columns of the matrix are:",
    "ends": "The pose of the tool in the robot's base frame is:",
    # Inverse kinematics
    "inverse": "Inverse kinematics",
    "no_inverse": (
        "This arm is of none of the families that are solved by hand here: a base turn with "
        "parallel joints, a spherical wrist on a simple carrier, a planar arm or a SCARA. The "
        "command {command} solves it."
    ),
    "no_steps": (
        "The command {command} has a closed form for this arm, but its table does not lend itself "
        "to the steps by hand. These need one of the usual layouts, with axes that are exactly "
        "parallel or that exactly meet, and at most one row that tilts the axis from one joint "
        "to the next."
    ),
    "goal": (
        "Now $n$, $o$, $a$ and $P$ are given, and the joint variables are sought. An arrow marks "
        "what is computed, in the order of the computation."
    ),
    "undo_ends": "Given the tool's pose $T$, the four columns follow from {product}.",
    "step": "Step {number}. ",
    "wrist_centre": (
        "The last three axes meet at the wrist centre $W$, whose position depends only on the "
        "first three joints:"
    ),
    "origin_at_wrist": (
        "The last three axes meet at $P$, the wrist centre. So $P$ gives the first three joints, "
        "and the orientation then gives the others."
    ),
    "last_axes_meet": "The last two joints do not move the point $W$ where their axes meet:",
    "roll_axis_point": (
        "The last joint does not move the point $W$ of its axis that is nearest to the tool:"
    ),
    "tool_point": "The point to place is the tool's origin $W$:",
    "slide": "One coordinate of {point} depends on the slide {q} alone:",
    "turn": (
        "The next joints move {point} in a plane that {q} turns. Let {rho} be its signed distance "
        "from the axis: it lies in front or behind, so {sign} is +1 or -1. If it is on the axis, "
        "its position leaves {q} free."
    ),
    "turn_offset": (
        "The next joints move {point} in a plane that {q} turns, and that passes beside the axis. "
        "Let {rho} be its coordinate along that plane. Squaring and adding gives it but for its "
        "sign, so {sign} is +1 or -1. A negative value under the root is out of reach."
    ),
    "one_link": "In the plane perpendicular to its axis, {q} alone moves {point}, on a circle:",
    "two_links": (
        "In the plane perpendicular to their axes, {first} and {second} form a two-link arm:"
    ),
    "elbow": (
        "Squaring and adding leaves only {q} (the law of cosines). The elbow bends either way, so "
        "{sign} is +1 or -1. A sine or a cosine beyond 1 in size means out of reach."
    ),
    "shoulder": "The same two equations are now linear in the cosine and the sine of {q}:",
    "sum": (
        "The orientation gives {q}, the total turn about the parallel axes. When only a position "
        "is asked for, {q} is chosen freely."
    ),
    "orientation": "Two entries of the orientation give {q}:",
    "step_back": (
        "The direction of the last link is known. Going back along it from {point} gives the "
        "position of axis {axis} in the plane:"
    ),
    "difference": "The total turn leaves {q}:",
    "wrist": (
        "Multiplying the orientation on the left by the transpose of the rotation found so far "
        "leaves what the joints from {axis} on must supply. Its columns are $F$, $G$ and $H$:"
    ),
    "wrist_turn": (
        "The last column gives {q}. The wrist can be flipped, so {sign} is +1 or -1. If {rho} is "
        "zero the wrist is singular: {q} is chosen freely, and the last joint makes up for it."
    ),
    "wrist_turn_offset": (
        "The last column gives {q} in two ways, so {sign} is +1 or -1. The wrist's axes are not "
        "perpendicular: a negative value under the root is an orientation that it cannot take."
    ),
    "count": "The signs give up to {count} solutions, each to within whole turns. ",
    "few_joints": (
        "With fewer than six joints not every pose can be reached, so each solution must be put "
        "back into the forward kinematics. "
    ),
    "keep": "Only solutions within the joint limits are kept.",
    "example": "For example, {q} gives:",
    "example_solutions": "From that matrix the formulas find:",
    "other_signs": "No other choice of signs reaches this pose.",
    "within_limits": "Within limits",
    # Velocities
    "jacobian": "Jacobian",
    "origin": "the origin of the last frame",
    "tool_origin": "the tool's origin",
    "velocities": (
        "The Jacobian $J$ gives, from the joint rates, the velocity $V$ of {point} and the angular "
        "velocity $omega$, in the axes of frame 0. A revolute joint of axis $z$ has the column "
        "{revolute}, where {lever} runs from that axis to the point. A prismatic one has "
        "{prismatic}."
    ),
    "at_tool": "The velocity of the tool's origin is {velocity}.",
    "in_base": (
        "For the axes of the base frame, multiply $V$ and $omega$ by the rotation of {base}."
    ),
    "singularities": "Singular configurations",
    "redundant": (
        "The arm has more joints than independent velocities, so $J$ has no determinant. A "
        "configuration is singular where the rank of $J$ drops: {command} gives it."
    ),
    "degenerate": "The joints are never independent, so every configuration is singular.",
    "square": "Where the determinant of $J$ is zero, the tool loses a direction of motion:",
    "roll_aside": "The last joint does not move the tool's origin, so its column is set aside.",
    "minor": (
        "Keep the rows {rows}, in the axes of frame {frame}. These velocities can be chosen freely "
        "unless this determinant is zero:"
    ),
    "no_factors": (
        "The determinant does not come apart into short factors. The command {command} gives the "
        "rank of $J$ in any configuration."
    ),
    "long_factor": "The factor $Delta$ has no short form, and may be zero in other configurations.",
    "never_zero": "It is never zero.",
    "zero_when": "It is zero in these cases:",
    "that_is": ", that is {values}",
    "at_shoulder": (
        ". Shoulder singularity: turning the base no longer takes the wrist or the tool out of the "
        "arm's plane"
    ),
    "at_elbow": ". Elbow singularity: the arm is stretched out or folded back",
    "at_wrist": ". Wrist singularity: the wrist's axes lie in one plane, and one rotation is lost",
}
