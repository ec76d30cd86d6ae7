"""Readers and writers of robot files, typed tables and URDF."""
