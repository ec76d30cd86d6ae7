"""The small geometric problems into which the families break an arm."""
