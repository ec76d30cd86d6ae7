"""A way round, for when the joints cannot go straight from one position to another."""

from capax_kinematics.planning.search.route import TIME_LIMIT, curves_round, find_route

__all__ = ["TIME_LIMIT", "curves_round", "find_route"]
