"""From a DH table as it was typed to an arm, whatever kind of file it came from.

A reader fills a `Draft` with cells of text. `assemble` then finds the joint variables, settles the
units and the convention, and returns the `ArmDescription`.
"""
