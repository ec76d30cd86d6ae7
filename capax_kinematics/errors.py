"""The root of every error that capax raises on purpose.

A message is for people. What a program may need to know of an error is in its type and its fields.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from capax_kinematics.language import tr


class CapaxError(Exception):
    """Bad input or a failed operation. The message says what is wrong and what to do."""


class CapaxWarning(UserWarning):
    """Input that capax accepts, although it is probably not what was meant."""


class FileError(CapaxError):
    """Something is wrong at one place in a file.

    Attributes:
        where: The place, such as "my_arm.csv, row 3, column alpha".
        problem: What is wrong there, and what to do.
    """

    def __init__(self, where: str, problem: str) -> None:
        super().__init__(tr("{where}: {problem}", where=where, problem=problem))
        self.where = where
        self.problem = problem

    def __reduce__(self) -> tuple[type, tuple[str, str], dict[str, object]]:
        return type(self), (self.where, self.problem), self.__dict__


@contextmanager
def located(where: str) -> Iterator[None]:
    """Give a place in a file to the errors of code that knows nothing of files."""
    try:
        yield
    except CapaxError as error:
        raise FileError(where, str(error)) from None


def suggest(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the known word nearest to `word`, or else lists them all."""
    from difflib import get_close_matches  # late, for start-up time

    choices = {choice.lower(): choice for choice in known}
    nearest = get_close_matches(word.lower(), choices, n=1)
    if nearest:
        return tr('Did you mean "{word}"?', word=choices[nearest[0]])
    return tr("Choose from: {choices}.", choices=", ".join(choices.values()))


def all_of(words: Iterable[str]) -> str:
    """List some words in a sentence: "1, 2 and 3"."""
    *others, last = words
    return tr("{others} and {last}", others=", ".join(others), last=last) if others else last


def one_of(words: Iterable[str]) -> str:
    """List alternatives in a sentence: "m, cm or mm"."""
    *others, last = words
    return tr("{others} or {last}", others=", ".join(others), last=last) if others else last
