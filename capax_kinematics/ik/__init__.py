"""Inverse kinematics: one file for each family of arms, and the search that they share."""
