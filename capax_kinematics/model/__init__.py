"""Plain immutable data: joints, the chain, DH tables, and the description of a whole arm."""
