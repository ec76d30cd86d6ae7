"""The closed forms: a file for each shape of arm. selection.py picks an arm's."""
