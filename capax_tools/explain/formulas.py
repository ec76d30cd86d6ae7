"""Write SymPy expressions as a teacher would: lengths first, and joints in their order."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache

import sympy
from sympy import Expr, Matrix, Symbol

from capax_kinematics.language import with_decimal_mark
from capax_kinematics.units import decimal
from capax_tools.explain.document import WIDTH, Inline, Math

_GREEK = {
    name: f"\\{name}"
    for name in ("alpha", "beta", "theta", "delta", "rho", "sigma", "psi", "omega", "Delta")
} | {"eps": r"\varepsilon", "phi": r"\varphi"}
_SYMBOL = re.compile(rf"({'|'.join(_GREEK)}|[A-Za-z])_?\(?([A-Za-z0-9+-]*)\)?('*)")
_FUNCTIONS = {"cos": r"\cos", "sin": r"\sin", "acos": r"\arccos", "atan2": r"\operatorname{atan2}"}
#: Factors stand in this order, and before any other: signs, lengths, joints, their cos and sin.
_FACTOR_ORDER = [
    re.compile(pattern)
    for pattern in (
        r"eps.*",
        r"[bdehlDLtABKN].*|[arH](\d+'*|_[ij]|\(i-1\))|rho.*",
        r"q\d+",
        r"[cs]_(psi|theta)",
        r"[cs]_beta",
        r"[cs]_.*",
        r"[cs]\d+'*",
    )
]
#: What is known when a term is written: the goal and what comes of it, or an abbreviation.
_KNOWN = re.compile(r"[snoaFGHPW][xyz]|[UVXYuvwp]\d*'*|r|rho.*")


COMMA, CROSS, TIMES = Math(", ", r",\ "), Math(" × ", r" \times "), Math(" ", r"\ ")
INVERSE, TRANSPOSE = Math("^-1", "^{-1}"), Math("^T", r"^{\mathrm{T}}")


def both(text: str) -> Math:
    """Return a formula that is written the same in text and in TeX."""
    return Math(text, text)


def symbol(name: str) -> Math:
    """Return a name such as c23, Px, alpha2 or z(i-1), with its index set low in TeX."""
    match = _SYMBOL.fullmatch(name)
    if match is None:
        raise ValueError(f"{name!r} is not of the notation")
    letter, index, primes = match.groups()
    if index.startswith(tuple(_GREEK)):
        index = symbol(index).tex
    return Math(name, _GREEK.get(letter, letter) + (f"_{{{index}}}" if index else "") + primes)


def relating(letter: str, start: int | str, end: int | str) -> Math:
    """Return a name such as 0T3: the pose, or with "A" the rotation, of `end` in frame `start`."""
    return Math(f"{start}{letter}{end}", f"{{}}^{{{start}}}{letter}_{{{end}}}")


def sentence(words: str, /, **blanks: str | Math | Inline) -> Inline:
    """Return a translated sentence as running text. Each {blank} is filled, $name$ is a symbol."""
    pieces: list[str | Math] = []
    for piece in filter(None, re.split(r"(\{\w+\}|\$[^$]+\$)", words)):
        if piece.startswith("{"):
            filling = blanks[piece[1:-1]]
            pieces += [filling] if isinstance(filling, str | Math) else filling
        else:
            pieces.append(symbol(piece[1:-1]) if piece.startswith("$") else piece)
    return pieces


def listed(items: Iterable[str | Math]) -> Inline:
    """Return running text with a comma between each two items."""
    return [piece for item in items for piece in (", ", item)][1:]


def parenthesised(formula: Math) -> Math:
    """Return a formula of one line between parentheses."""
    return both("(") + formula + both(")")


def joined(formulas: Iterable[Math], separator: Math) -> Math:
    """Return the formulas side by side, with a separator between each two."""
    first, *others = formulas
    return sum((separator + each for each in others), first)


def equal(*sides: Math) -> Math:
    """Return an equation."""
    return joined(sides, both(" = "))


def bracketed(rows: Sequence[Sequence[Math]]) -> Math:
    """Return a matrix."""
    widths = [max(entry.width for entry in column) for column in zip(*rows, strict=True)]
    lines = ("   ".join(map(str.center, (entry.text for entry in row), widths)) for row in rows)
    body = r" \\ ".join(" & ".join(entry.tex for entry in row) for row in rows)
    return Math(
        "\n".join(f"| {line} |" for line in lines), rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
    )


def leads_with_minus(value: Expr) -> bool:
    """Say whether a sum is better written as the opposite of its opposite."""
    return _is_negative(min(sympy.Add.make_args(value), key=_term_order))


class Printer:
    """Writes formulas, and remembers the symbols that it has written."""

    def __init__(self) -> None:
        self.written: set[Symbol] = set()
        self._terms = cache(self._signed_terms)

    def __call__(self, value: Expr) -> Math:
        """Return an expression on one line."""
        return sum(self._terms(sympy.S(value)), both(""))

    def matrix(self, value: Matrix) -> Math:
        """Return a matrix of expressions."""
        return bracketed([[self(entry) for entry in row] for row in value.tolist()])

    def equation(self, left: Math, right: Expr) -> list[Math]:
        """Return an equation, broken between its terms into lines that fit."""
        first, *terms = self._terms(right)
        lines = [equal(left, first)]
        for term in terms:
            if lines[-1].width + term.width > WIDTH:
                lines.append(Math("   ", r"\qquad {}"))
            lines[-1] += term
        return lines

    def number(self, value: float, places: int = 7) -> Math:
        """Return a number, with the language's decimal mark."""
        text = with_decimal_mark(decimal(value, places))
        return Math(text, text.replace(",", "{,}"))

    def quantity(self, value: float, is_angle: bool, places: int = 4) -> Math:
        """Return radians as degrees to `places` decimals, or metres to three more."""
        if is_angle:
            return self.number(math.degrees(value), places) + Math("°", r"^\circ")
        return self.number(value, places + 3) + Math(" m", r"\ \mathrm{m}")

    def _signed_terms(self, value: Expr) -> list[Math]:
        """Return the signed terms of a sum in order, with a positive one brought to the front."""
        terms = sorted(sympy.Add.make_args(value), key=_term_order)
        terms.insert(0, terms.pop(min(range(len(terms)), key=lambda i: _is_negative(terms[i]))))
        signs = [("", "-"), *[(" + ", " - ")] * (len(terms) - 1)]
        return [
            both(sign[_is_negative(term)]) + self._product(term)
            for sign, term in zip(signs, terms, strict=True)
        ]

    def _product(self, term: Expr) -> Math:
        """Return a term without its sign."""
        if term.has(sympy.pi):
            return self.quantity(abs(float(term)), True)
        number, factors = term.as_coeff_mul(rational=False)
        number = abs(number)
        top, bottom = number.as_numer_denom() if number.is_Rational else (number, sympy.S.One)
        above, below = [top] * int(top != 1), [bottom] * int(bottom != 1)
        for factor in sorted(factors, key=_factor_order):
            base, exponent = factor.as_base_exp()
            base = -base if _is_flipped(base) and exponent.is_Integer else base
            (above if exponent > 0 else below).append(base ** abs(exponent))
        if not below:
            return self._factors(above)
        over, under = self._factors(above), self._factors(below)
        bare = [self(side[0]) if len(side) == 1 else self._factors(side) for side in (above, below)]
        text = f"{over.text} / {under.text if len(below) == 1 else f'({under.text})'}"
        return Math(text, rf"\frac{{{bare[0].tex}}}{{{bare[1].tex}}}")

    def _factors(self, factors: Sequence[Expr]) -> Math:
        return joined(map(self._factor, factors), both(" ")) if factors else both("1")

    def _factor(self, value: Expr) -> Math:
        if value.is_Symbol:
            self.written.add(value)
            return symbol(value.name)
        if value.is_Number:
            return self.number(float(value))
        if value.is_Function:
            name = type(value).__name__
            arguments = joined(map(self, value.args), COMMA)
            left, right = (r"\left(", r"\right)") if r"\frac" in arguments.tex else ("(", ")")
            return Math(f"{name}(", _FUNCTIONS[name] + left) + arguments + Math(")", right)
        if not value.is_Pow:
            return parenthesised(self(value))
        if value.exp == sympy.S.Half:
            inner = self(value.base)
            return Math(f"sqrt({inner.text})", rf"\sqrt{{{inner.tex}}}")
        base = self._factor(value.base)
        tex = f"{{{base.tex}}}" if "'" in base.tex else base.tex
        return Math(f"{base.text}^{value.exp}", f"{tex}^{{{value.exp}}}")


def _is_flipped(factor: Expr) -> bool:
    """Say whether a factor is a sum whose minus sign goes in front of the product."""
    base, exponent = factor.as_base_exp()
    return bool(base.is_Add and exponent.is_odd) and leads_with_minus(base)


def _is_negative(term: Expr) -> bool:
    number, factors = term.as_coeff_mul(rational=False)
    return bool((bool(number < 0) + sum(map(_is_flipped, factors))) % 2)


def _factor_order(factor: Expr) -> tuple[int, list[int], str]:
    base = factor.as_base_exp()[0]
    if not base.is_Symbol:
        return len(_FACTOR_ORDER) + 1, [], str(base)
    ranks = (rank for rank, pattern in enumerate(_FACTOR_ORDER) if pattern.fullmatch(base.name))
    return (
        next(ranks, len(_FACTOR_ORDER)),
        [int(d) for d in re.findall(r"\d", base.name)],
        base.name,
    )


def _term_order(term: Expr) -> tuple[int, int, int, list[str]]:
    """Put the goal's terms first and offsets last, and between them follow the arm outwards."""
    factors = sorted(term.as_coeff_mul(rational=False)[1], key=_factor_order)
    names = [name for each in factors for name in sorted(s.name for s in each.free_symbols)]
    if term.has(sympy.pi) or (len(names) == 1 and names[0].startswith("delta")):
        return 4, 0, 0, names
    if not names or term.as_coeff_Mul()[1].is_Function:
        return 0, 0, 0, names
    known = [name for name in names if _KNOWN.fullmatch(name)]
    if known:
        return 1, known[0][0] in "snoa", known[0].endswith("z"), [*known, *names]
    joints = [int(name.rstrip("'")[-1]) for name in names if re.fullmatch(r"[qcs]\d+'*", name)]
    return 2, max(joints, default=0), -len(names), names
