"""From the general matrix of a row to the pose of the tool."""

from __future__ import annotations

import sympy
from sympy import Matrix, Symbol

from capax_kinematics.language import tr
from capax_kinematics.symbolic.notation import total
from capax_tools.explain.document import Block, Display, Heading, Math, Paragraph, packed
from capax_tools.explain.formulas import (
    COMMA,
    TIMES,
    both,
    bracketed,
    equal,
    joined,
    parenthesised,
    relating,
    symbol,
)
from capax_tools.explain.page import Page, named_after
from capax_tools.explain.table_section import headings, row_index

#: The most rows for which every factor and every partial product is written.
_MOST_ROWS = 8


def trigonometry(cos: Math, sin: Math, angle: Math) -> list[Math]:
    """Return the definitions of a short cosine and a short sine."""
    functions = ((cos, Math("cos", r"\cos")), (sin, Math("sin", r"\sin")))
    return [equal(name, function + parenthesised(angle)) for name, function in functions]


def notation(page: Page) -> list[Block]:
    """Return the section that defines the cosines and sines which the others have used."""
    write, pairs = page.write, page.algebra.notation.trigonometry
    used = {pair: angle for angle, pair in pairs.items() if write.written & set(pair)}
    lines: list[list[Math]] = []
    for cos, sin in sorted(used, key=lambda pair: (len(pair[0].name), pair[0].name)):
        definitions = trigonometry(write(cos), write(sin), write(total(used[cos, sin])))
        lines += map(list, packed(definitions).lines)
    words = tr("Cosines and sines are written short, and turns about parallel axes are added up:")
    return [Heading(1, [tr("Notation")]), Paragraph([words]), Display(lines)] if lines else []


def write_elementary(page: Page) -> None:
    """Add the general matrix of a row, and then each row's."""
    page.section(tr("Elementary matrices"))
    _general(page)
    page.say(tr("Each row of the table gives one such matrix:"))
    matrices = enumerate(page.algebra.elementary())
    page.show_matrices(*((relating("T", i, i + 1), m) for i, m in matrices), shorten=False)


def _general(page: Page) -> None:
    convention = page.algebra.table.convention
    i, heads = row_index(convention), headings(convention)
    cos, sin = ({key: Symbol(f"{f}_{key}") for key in ("theta", "alpha")} for f in "cs")
    along_z, along_x = sympy.eye(4), sympy.eye(4)
    along_z[:2, :2], along_x[1:3, 1:3] = (
        Matrix([[cos[key], -sin[key]], [sin[key], cos[key]]]) for key in cos
    )
    along_z[2, 3], along_x[0, 3] = Symbol(heads["d"]), Symbol(heads["a"])
    moves = [("Rot", "z", "theta"), ("Trans", "z", "d"), ("Trans", "x", "a"), ("Rot", "x", "alpha")]
    product = along_z * along_x
    if convention != "standard":
        moves, product = [*moves[:1:-1], *moves[:2]], along_x * along_z
    factors = [
        Math(move, rf"\operatorname{{{move}}}")
        + parenthesised(both(axis) + COMMA + symbol(heads[field]))
        for move, axis, field in moves
    ]
    name = Math(f"({i}-1)T({i})", relating("T", f"{i}-1", i).tex)
    page.say(tr("A row is four moves in turn, whose product is one homogeneous matrix:"))
    page.show(equal(name, joined(factors, TIMES)), equal(name, page.write.matrix(product)))
    page.say(tr("where:"))
    pairs = ((page.write(cos[key]), page.write(sin[key]), symbol(heads[key])) for key in cos)
    page.blocks.append(Display([trigonometry(*each) for each in pairs]))


def write_forward(page: Page) -> None:
    """Add the partial products, the whole one, and the base and the tool round it."""
    algebra, last = page.algebra, page.last
    # The whole product is shortened first, so that its sums get the course's letters.
    product = page.shorthand.shorten(algebra.transform(algebra.moves, short=True), repeated=True)
    page.section(tr("Forward kinematics"))
    _partial_products(page)
    words = tr(
        "The global matrix is the product of them all. Its columns {n}, {o} and $a$ are the axes "
        "{x}, {y} and {z} of the last frame, and $P$ is its origin, all in frame 0:"
    )
    columns = [symbol(letter) for letter in page.letters]
    axes = {axis: symbol(f"{axis}{last}") for axis in "xyz"}
    page.say(words, n=columns[0], o=columns[1], **axes)
    name = relating("T", 0, last)
    layout = bracketed([columns, [both(each) for each in "0001"]])
    page.show(equal(name, *[_factors(0, last)] * (last > 1), layout))
    if page.fits(name, product):
        page.show(equal(name, page.write.matrix(product)))
    page.show_matrices(*((column, product[:3, j]) for j, column in enumerate(columns)))
    if ends := page.ends:
        page.say(tr("The pose of the tool in the robot's base frame is:"))
        names = {key: named_after("T", key) for key in ends}
        page.show(equal(symbol("T"), between_ends(names, name)))
        values = [equal(names[key], page.numbers(m.tolist())) for key, m in ends.items()]
        page.blocks.append(packed(values))


def between_ends(ends: dict[str, Math], middle: Math) -> Math:
    """Return a product with the base's factor on its left and the tool's on its right."""
    return joined(filter(None, [ends.get("base"), middle, ends.get("tool")]), TIMES)


def _factors(start: int, end: int) -> Math:
    factors = [relating("T", i, i + 1) for i in range(start, end)]
    if len(factors) > _MOST_ROWS:
        factors[2:-1] = [Math("...", r"\cdots")]
    return joined(factors, TIMES)


def _partial_products(page: Page) -> None:
    algebra, last = page.algebra, page.last
    if not 2 < last <= _MOST_ROWS:
        return
    rows = [move.row for move in algebra.moves if move.joint is not None]
    runs = [[rows[joint] for joint in group.joints] for group in algebra.groups(algebra.moves)]
    parallel = [(run[0], row + 1) for run in runs if run and run[0] for row in run[1:]]
    for words, spans in (
        (
            tr("Rows whose joints are parallel are multiplied first, as their turns add up:"),
            parallel,
        ),
        (tr("The partial products give each frame in frame 0:"), [(0, k) for k in range(2, last)]),
    ):
        if spans:
            page.say(words)
        for start, end in spans:
            name = relating("T", start, end)
            product = equal(
                name, relating("T", start, end - 1) + TIMES + relating("T", end - 1, end)
            )
            matrix = page.shorthand.shorten(
                algebra.transform(algebra.between(start, end), short=True)
            )
            page.show_matrices((product if page.fits(product, matrix) else name, matrix))
