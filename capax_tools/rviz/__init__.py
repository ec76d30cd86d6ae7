"""What RViz shows of an arm, and the target with which it commands one."""
