"""What an author's own name for a value says of it: dh_alphas, jointLimits, theta_offset."""

from __future__ import annotations

import re
from functools import lru_cache

from capax_kinematics.formats.tables.headings import heading

#: All the words that the name of a joint's limits is made of. With another, as in max_torque or
#: servo_min, they are the limits of something else.
_OF_LIMITS = (
    r"q|j|th|theta|joint|angle|pos|position|dh|list|deg|rad|limit|lim|qlim|range|bound"
    r"|q?min|q?max|minimum|maximum|lower|upper|low|high"
)
_PLURALS = (
    r"(alpha|theta|offset|length|twist|type|angle|joint|limit|lim|bound|range|position|name)s"
)


def words_in(name: str) -> list[str]:
    """Return the words of a name, in lower case and in the singular."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name[:100]).lower().split()
    return [word[:-1] if re.fullmatch(_PLURALS, word) else word for word in words]


def title_of(name: str) -> str:
    """Return a name as the heading of a column."""
    return re.sub(r"\b(?:lim|bound)\b", "limit", " ".join(words_in(name)))


@lru_cache(maxsize=4096)
def role_of(name: str) -> str:
    """Return what a column of this name holds, as `Heading` has it."""
    return "" if limits_something_else(name) else heading(title_of(name)).role


def limits_something_else(name: str) -> bool:
    """Tell whether a name is that of limits, and not of a joint's own."""
    is_limit = heading(title_of(name)).role in ("lower", "upper", "limits")
    return is_limit and not all(re.fullmatch(_OF_LIMITS, word) for word in words_in(name))


def names_a_table(text: str) -> bool:
    """Tell whether a name or a comment speaks of Denavit and Hartenberg."""
    return bool(re.search(r"(?i)(?<![a-z])(?:[ms]|std|mod)?d[-_. ]?h|denavit|(?-i:DH)", text))
