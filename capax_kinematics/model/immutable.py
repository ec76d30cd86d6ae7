"""What a frozen dataclass needs besides, if its dicts and arrays are to stay unchanged too."""

from __future__ import annotations

from dataclasses import fields
from typing import Any, NoReturn, TypeVar

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class FrozenDict(dict[_Key, _Value]):
    """A dict that refuses every change. Unlike a `MappingProxyType`, it can be pickled."""

    __slots__ = ()

    def _refuse(self, *_arguments: object, **_keywords: object) -> NoReturn:
        raise TypeError("This dict is read-only. Change a copy of it, made with dict(...).")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


class Immutable:
    """The base of a frozen dataclass that holds read-only arrays.

    NumPy makes an array writeable when it unpickles or copies it. So such an object is pickled
    and copied as its constructor's arguments, which also leaves out whatever it has cached.
    """

    def _store(self, **values: object) -> None:
        """Set fields. This is for the constructor alone."""
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        return _construct, (type(self), constructor_arguments(self))


def constructor_arguments(instance: Any) -> dict[str, Any]:
    """Return the keyword arguments from which a dataclass would make an equal instance."""
    return {field.name: getattr(instance, field.name) for field in fields(instance) if field.init}


def _construct(kind: type, arguments: dict[str, Any]) -> Any:
    return kind(**arguments)
