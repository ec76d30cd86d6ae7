"""The driver's state machine. Nothing here does I/O, reads a clock or searches for a path."""
