"""Scenes as people write them: the YAML file, and the dict of one obstacle."""
