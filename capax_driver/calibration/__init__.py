"""Joint values to and from a controller's own units, and the file that records how."""
