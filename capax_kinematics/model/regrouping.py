"""Change a table's convention without touching its numbers or its names.

A table is a product of screws about z and about x in turn. A standard row pairs each z screw with
the x screw after it, and a modified row with the one before, so a and alpha move by one row.
"""

from dataclasses import replace

from capax_kinematics.model.dh import Convention, Row, Table
from capax_kinematics.rotations import screw_x

_IDENTITY_ROW = Row(0.0, 0.0, 0.0, 0.0, joint=None)


def regroup(table: Table, convention: Convention) -> Table:
    """Return the same geometry in a convention.

    The x screw that is left over joins the base or the tool. If it has a named length, it becomes
    a fixed row instead, and keeps the name.
    """
    if (table.convention == "standard") == (convention == "standard"):
        return replace(table, convention=convention)
    early, late = (_IDENTITY_ROW, *table.rows), (*table.rows, _IDENTITY_ROW)
    base, tool = table.base, table.tool
    if convention == "standard":
        rows = list(map(_join, early, late))
        if not rows[0].symbols:
            base = base @ screw_x(rows[0].alpha, rows[0].a)
            del rows[0]
    else:
        rows = list(map(_join, late, early))
        if not rows[-1].symbols:
            tool = screw_x(rows[-1].alpha, rows[-1].a) @ tool
            del rows[-1]
    kept = tuple(row for row in rows if row != _IDENTITY_ROW)
    return replace(table, convention=convention, rows=kept, base=base, tool=tool)


def _join(along_z: Row, along_x: Row) -> Row:
    symbols = {key: names for key, names in along_z.symbols.items() if key in ("theta", "d")}
    symbols |= {key: names for key, names in along_x.symbols.items() if key in ("a", "alpha")}
    return replace(along_z, a=along_x.a, alpha=along_x.alpha, symbols=symbols)
