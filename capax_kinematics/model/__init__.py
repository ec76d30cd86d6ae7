"""Plain immutable data: joints, the chain, DH tables, and the placing of their frames."""
