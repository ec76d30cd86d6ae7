"""Choices that a seed fixes for good.

They come from SHA-256 and whole numbers alone. Neither NumPy nor `random` promises the same
shuffle in its next version, and a class must be able to have its arms made again.
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterator, Sequence


def draw(count: int, *keys: int | str) -> int:
    """Return one of 0..count-1, which depends only on the keys."""
    digest = hashlib.sha256(" ".join(map(str, keys)).encode()).digest()
    return int.from_bytes(digest, "big") % count


def shuffled(count: int, seed: int) -> Iterator[int]:
    """Yield 0..count-1 by Fisher and Yates's shuffle, keeping only the places that have changed."""
    moved: dict[int, int] = {}
    for place in range(count):
        other = place + draw(count - place, seed, "order", place)
        yield moved.get(other, other)
        moved[other] = moved.pop(place, place)


def combination(items: Sequence[int], size: int, rank: int) -> list[int]:
    """Return the choice of `size` items that `itertools.combinations` gives at this rank."""
    chosen: list[int] = []
    for index, item in enumerate(items):
        if len(chosen) == size:
            break
        with_it = math.comb(len(items) - index - 1, size - len(chosen) - 1)
        if rank < with_it:
            chosen.append(item)
        else:
            rank -= with_it
    return chosen
