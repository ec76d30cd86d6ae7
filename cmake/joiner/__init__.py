"""The steps of join_kernels.py: read the files, check them, and translate them.

sources         finds the kernel files, and refuses imports that joining would change
names           refuses names that would clash in one namespace
declarations    the constants, classes and functions, and the type of an expression
lanes           instantiates kernels a second time, over vector lanes
signatures      refuses classes and functions that Cython would declare differently
bodies          refuses code that C would run differently
unassigned      refuses a variable that may be read before it is set
bounds          puts a check on every index, for the tests
translation     writes the Cython
"""

from collections.abc import Iterable
from pathlib import Path

from joiner.bodies import check_bodies
from joiner.bounds import add_bounds_checks
from joiner.declarations import Declarations
from joiner.lanes import instantiate_lanes
from joiner.names import check_names
from joiner.signatures import check_signatures
from joiner.sources import Primitives, Refusal, check_imports, gather
from joiner.translation import HEADER, translate
from joiner.unassigned import check_assignments

__all__ = ["Refusal", "join"]


def join(root: Path, *, check_bounds: bool = False) -> str:
    """Return the Cython source of the kernels of the checkout at `root`, or raise a Refusal."""
    sources, primitives = gather(root), Primitives(root)
    _refuse(problem for source in sources for problem in check_imports(source, sources, primitives))
    _refuse(check_names(sources, primitives))
    _refuse(instantiate_lanes(sources))
    known = Declarations(sources)
    checks = check_signatures, check_bodies, check_assignments
    _refuse(problem for source in sources for check in checks for problem in check(source, known))
    if check_bounds:
        for source in sources:
            add_bounds_checks(source, known)
    texts = [translate(source, known) for source in sources]
    return "\n".join([HEADER, primitives.text(check_bounds), *texts])


def _refuse(problems: Iterable[str]) -> None:
    if found := list(dict.fromkeys(problems)):
        raise Refusal("\n".join(found))
