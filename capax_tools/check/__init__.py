"""Mark a student's DH table against a reference arm. `marking.mark_file` does it all.

Each line imports only from those below it:

    marking.py  report.py      the verdict on one file; the marks of a class, as CSV
    reading.py  wording.py     a file, read as a teacher would read it; the sentences
    diagnosis.py               the simplest account of what is wrong
    mistakes.py  alignment.py  what may be wrong; another frame 0, other zeros or directions
    geometry.py                a table's axes, and whether they are the reference's
    lengths.py  angles.py      lengths as sums of names, some unknown; angles within one turn
"""
