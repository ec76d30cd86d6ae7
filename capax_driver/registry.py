"""Find the controllers' classes, so that a new controller needs no entry in any list."""

from importlib import import_module
from pkgutil import iter_modules
from typing import ClassVar, Protocol, TypeVar

from capax_kinematics.errors import CapaxError


class _Controller(Protocol):
    name: ClassVar[str]
    channels: ClassVar[range]


_T = TypeVar("_T", bound=_Controller)


def controllers_in(package: str, base: type[_T]) -> dict[str, type[_T]]:
    """Return by name each subclass of `base` that a file of that name in `package` defines.

    The boards with the most channels come first.
    """
    found = [
        value
        for file in iter_modules(import_module(package).__path__)
        for value in vars(import_module(f"{package}.{file.name}")).values()
        if isinstance(value, type) and issubclass(value, base)
        if getattr(value, "name", None) == file.name
    ]
    return {each.name: each for each in sorted(found, key=lambda each: -len(each.channels))}


def controller_named(name: str, known: dict[str, type[_T]]) -> type[_T]:
    """Return the class of that name, or raise an error that lists the choices."""
    if name not in known:
        raise CapaxError(f'Unknown controller "{name}". The controllers are {", ".join(known)}.')
    return known[name]
