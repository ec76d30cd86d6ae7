"""DH tables in MATLAB, Python, YAML and JSON, under their authors' own names. Nothing is run.

Each line imports only from those below it:

    reading.py                  chooses the table, and hands its grid to the table reader
    origins.py  data.py         Universal Robots' calibration files; other YAML and JSON
    finding.py  comments.py     which values are tables; what the comments say of one
    statements.py  matlab.py    assignments, loops and branches; MATLAB as a Python syntax tree
    expressions.py              the value of an expression, as far as it is known
    library.py                  the functions that a table may be built with
    toolbox.py                  the Robotics Toolbox's links, robots and poses
    values.py                   numbers that keep their names and their place, and arrays of them
"""
