"""Readers and writers of robot files, typed tables and URDF.

Each line imports only from those below it:

    load.py                       finds the file, and chooses its reader
    source_code/                  tables in MATLAB, Python, YAML and JSON, which tables/ then reads
    robot_file/  tables/  urdf/   one folder for each format of an arm,
    scene_file/                   and one for scenes
    drafts/                       from a table's cells of text to an `ArmDescription`
    yaml_file/                    YAML whose every value knows its line
    addresses.py                  where the meshes that a file names are,
    packages.py                   and its ROS packages
    cells/                        the arithmetic and the words in one cell, read and written
    options.py  text.py           what the caller says of a file; its size and its encoding
"""
