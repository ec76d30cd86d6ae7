"""Robot files: a DH table in YAML, with limits, named poses and a gripper."""
