"""DH tables in MATLAB, Python, YAML and JSON, under their authors' own names. Nothing is run.

A file's values are worked out, its table is found among them, and the table reader takes its grid.
Each line imports only from those below it:

    reading.py  origins.py                the way in; Universal Robots' calibration files
    drafting.py  choosing.py              a table's grid and its units; which table is the file's
    doubts.py                             what to warn of
    headers.py  links.py  spelling.py     a matrix's columns; the toolbox's rows; values as cells
    finding.py  comments.py               which values are tables; what is said of one
    statements.py  data.py  names.py      loops, branches and functions; YAML; authors' names
    calls.py                              what a call gives
    assignments.py                        what an assignment does
    expressions.py  matlab.py  python.py  the value of an expression; the two languages' syntax
    library.py                            the functions that a table may be built with
    toolbox.py                            the Robotics Toolbox's links, robots and poses
    values.py                             numbers that keep their names and their place
"""
