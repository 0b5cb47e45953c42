"""Common factors and factorization of sums of monomials, by flint's multivariate polynomials.

Every constant counts as an independent variable here. That can miss a factor, but never invents one.
"""

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from tutor.algebra import terms as sums
from tutor.algebra.terms import Terms

# exp(-0.37) and exp(-0.23) are both powers of exp(-0.01), but of a degree that helps nobody.
_HIGHEST_SHARED_DEGREE = 40
# flint cannot be interrupted, and with more variables than this it can take seconds.
_MOST_FACTORED_GENERATORS = 40


@lru_cache(maxsize=50_000)
def _exponents(monomial: sp.Expr) -> dict[sp.Expr, Fraction]:
    found = {}
    for base, power in sums.powers(monomial).items():
        if base is sp.E:
            for term in sp.Add.make_args(power):
                rate, rest = term.as_coeff_Mul(rational=True)
                found[sp.exp(-rest, evaluate=False)] = -Fraction(rate.p, rate.q)
        elif power.is_Integer or (power.is_Rational and base.is_Symbol):
            found[base] = Fraction(power.p, power.q)
        else:
            found[sp.Pow(base, power)] = Fraction(1)
    return found


def _raised(base: sp.Expr, power: Fraction) -> sp.Expr:
    exponent = sp.Rational(power.numerator, power.denominator)
    return sp.exp(base.args[0] * exponent) if isinstance(base, sp.exp) else base**exponent


class _Ring:
    """A polynomial ring that holds the given sums, once their common monomial is taken out."""

    def __init__(self, *all_terms: Terms) -> None:
        monomials = {monomial for terms in all_terms for monomial in terms}
        seen: dict[sp.Expr, set[Fraction]] = defaultdict(set)
        for monomial in monomials:
            for base, power in _exponents(monomial).items():
                seen[base].add(power)
        self.generators: list[tuple[sp.Expr, Fraction]] = []
        columns: list[dict[sp.Expr, int]] = []
        for base in sorted(seen, key=sp.default_sort_key):
            values = seen[base]
            common = gcd(*(v.numerator for v in values)) if isinstance(base, sp.exp) else 1
            unit = Fraction(common, lcm(*(v.denominator for v in values)))
            shared = not isinstance(base, sp.exp) or max(map(abs, values)) <= _HIGHEST_SHARED_DEGREE * unit
            for step in [unit] if shared else sorted(values):
                self.generators.append((base, step))
                found = {monomial: _exponents(monomial).get(base, Fraction(0)) for monomial in monomials}
                columns.append({m: int(p / step) if shared else int(p == step) for m, p in found.items()})
        self.lowest = [min(column.values()) for column in columns]
        self._degrees = {
            monomial: tuple(column[monomial] - low for column, low in zip(columns, self.lowest, strict=True))
            for monomial in monomials
        }
        self._context = fmpq_mpoly_ctx.get(("x", len(columns)), "lex")

    def polynomial(self, terms: Terms) -> fmpq_mpoly:
        return self._context.from_dict({self._degrees[m]: fmpq(c) for m, c in terms.items()})  # type: ignore[arg-type]

    def monomial(self, degrees: tuple[int, ...]) -> Terms:
        return _monomial(tuple(self.generators), degrees)

    def terms(self, polynomial: fmpq_mpoly) -> Terms:
        total: Terms = {}
        for degrees, coefficient in polynomial.to_dict().items():
            total = sums.add(total, sums.scale(self.monomial(tuple(map(int, degrees))), coefficient))
        return total


@lru_cache(maxsize=50_000)
def _monomial(generators: tuple[tuple[sp.Expr, Fraction], ...], degrees: tuple[int, ...]) -> Terms:
    pairs = zip(generators, degrees, strict=True)
    return sums.expand(sp.Mul(*(_raised(base, step * degree) for (base, step), degree in pairs if degree)))


def is_exact(terms: Terms) -> bool:
    return all(isinstance(coefficient, fmpq) for coefficient in terms.values())


def cancel(top: Terms, bottom: Terms) -> tuple[Terms, Terms]:
    """Remove common factors, and leave the bottom with coprime whole coefficients."""
    ring = _Ring(top, bottom)
    if not ring.generators:
        return top, bottom
    upper, lower = ring.polynomial(top), ring.polynomial(bottom)
    common = upper.gcd(lower)
    if len(upper / common) + len(lower / common) <= len(upper) + len(lower) + 2:
        upper, lower = upper / common, lower / common
    coefficients = lower.coeffs()
    content = fmpq(gcd(*(int(c.p) for c in coefficients)), lcm(*(int(c.q) for c in coefficients)))
    if coefficients[0] < 0:
        content = -content
    return ring.terms(upper / content), ring.terms(lower / content)


def factor(terms: Terms) -> tuple[Terms, list[tuple[Terms, int]]]:
    """A single term, and the sums that multiply it with their powers."""
    if len(terms) < 2 or not is_exact(terms):
        return ({sums.UNIT: fmpq(1)}, [(terms, 1)]) if len(terms) > 1 else (terms, [])
    ring = _Ring(terms)
    if len(ring.generators) > _MOST_FACTORED_GENERATORS:
        return {sums.UNIT: fmpq(1)}, [(terms, 1)]
    constant, factors = ring.polynomial(terms).factor()
    front = sums.scale(ring.monomial(tuple(ring.lowest)), constant)
    return front, [(ring.terms(polynomial), int(power)) for polynomial, power in factors]
