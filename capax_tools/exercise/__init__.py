"""An arm for each student, with its sheet and its worked solution.

Each line imports only from those below it:

    answers.py                which arm each student's table is marked against
    folder.py                 the files of a class
    sheet.py  variants.py     what a student is given; arms that differ and are equally hard
    model.py  chance.py       an arm as an exercise can show it; choices that a seed fixes for good
"""
