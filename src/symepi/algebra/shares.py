"""A linear program that shares the positive terms of a polynomial out among its negative ones.

It works in floating point. What it proposes is rounded to fractions, and counts only after the exact check.
"""

from fractions import Fraction
from operator import add, sub

from symepi.algebra.certificates import Part
from symepi.algebra.ratio import Powers, Ratio
from symepi.algebra.region import Region
from symepi.algebra.work import spend

Terms = dict[Powers, Fraction]

_MOST_COLUMNS = 12_000
_MOST_PAIRS = 2_000_000
_LONGEST_FACT = 60
_RATIOS = (Fraction(1), Fraction(2), Fraction(1, 2))


def _shift(terms: Terms, by: Powers) -> Terms:
    return {tuple(map(add, powers, by)): c for powers, c in terms.items()}


def _multiples(support: dict[Powers, None], facts: dict[int, Terms], depth: int) -> list[tuple[int, Powers]]:
    """Return the multiples of facts that touch the support, and grow the support by their terms."""
    found: dict[tuple[int, Powers], None] = {}
    frontier = list(support)
    for _ in range(depth):
        spend(20 * len(frontier) * sum(map(len, facts.values())))
        shifts = (
            (i, tuple(map(sub, powers, own))) for powers in frontier for i, terms in facts.items() for own in terms
        )
        fresh = dict.fromkeys(each for each in shifts if min(each[1]) >= 0 and each not in found)
        if len(found) + len(fresh) > _MOST_COLUMNS:
            break
        found |= fresh
        frontier = list(dict.fromkeys(k for i, by in fresh for k in _shift(facts[i], by) if k not in support))
        support |= dict.fromkeys(frontier)
    return list(found)


def _pairs(middles: list[Powers], support: dict[Powers, None]) -> list[tuple[Powers, Powers]]:
    """Return each (end, middle) whose other end is in the support too."""
    if len(middles) * len(support) > _MOST_PAIRS:
        return []
    spend(3 * len(middles) * len(support))
    packed = {sum(k << (10 * i) for i, k in enumerate(powers)): powers for powers in support}
    code = {powers: key for key, powers in packed.items()}
    return [
        (end, middle)
        for middle in middles
        for key, end in packed.items()
        if key < code[middle] and 2 * code[middle] - key in packed
    ][:_MOST_COLUMNS]


def share_out(polynomial: Ratio, region: Region, depth: int) -> Part | None:
    """Propose a part, with multiples of facts up to `depth` steps away from the polynomial's own terms."""
    known = {i: region.polynomial(i) for i in region.open_facts()} if depth else {}
    known = {i: fact for i, fact in known.items() if fact.size <= _LONGEST_FACT}
    variables = tuple(dict.fromkeys(v for each in (polynomial, *known.values()) for v in each.variables))
    terms, facts = polynomial.terms(variables), {i: fact.terms(variables) for i, fact in known.items()}
    support = dict.fromkeys(terms)
    multiples = _multiples(support, facts, depth)
    if depth and not multiples:
        return None
    uses = [(i, by, sign) for i, by in multiples for sign in ((1, -1) if region.facts[i].relation == "=" else (1,))]
    pairs = _pairs([powers for powers, c in terms.items() if c < 0], support)
    squares = [(end, middle, r) for end, middle in pairs for r in _RATIOS]

    spend(1000 * (sum(len(facts[i]) for i, _, _ in uses) + 3 * len(squares)))
    columns = [{k: sign * c for k, c in _shift(facts[i], by).items()} for i, by, sign in uses]
    for end, middle, r in squares:
        columns.append(
            {end: Fraction(1), middle: -2 * r, tuple(2 * m - e for m, e in zip(middle, end, strict=True)): r * r}
        )
    costs = [len(facts[i]) for i, _, _ in uses] + [2 if r == 1 else 8 * max(1.0, float(r * r)) for _, _, r in squares]
    shares = _solve(terms, columns, [float(cost) for cost in costs])
    if shares is None:
        return None

    multipliers: dict[int, Terms] = {}
    for (i, by, sign), share in zip(uses, shares, strict=False):
        if share:
            multipliers.setdefault(i, {})[by] = sign * share
    chosen = []
    for (end, middle, r), share in zip(squares, shares[len(uses) :], strict=True):
        if share:
            up = tuple(max(e - m, 0) for e, m in zip(end, middle, strict=True))
            down = tuple(max(m - e, 0) for e, m in zip(end, middle, strict=True))
            weight = Ratio.from_terms(variables, {tuple(e - 2 * u for e, u in zip(end, up, strict=True)): share})
            chosen.append((weight, Ratio.from_terms(variables, {up: Fraction(1), down: -r})))
    return Part(polynomial, tuple((Ratio.from_terms(variables, m), i) for i, m in multipliers.items()), tuple(chosen))


def _solve(terms: Terms, columns: list[Terms], costs: list[float]) -> list[Fraction] | None:
    """Return the cheapest non-negative shares of the columns that leave no term negative."""
    rows = {powers: i for i, powers in enumerate(dict.fromkeys(k for column in columns for k in column))}
    reached = {k for column in columns for k, c in column.items() if c < 0}
    if not columns or any(c < 0 and powers not in reached for powers, c in terms.items()):
        return None
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    entries = [(float(c), rows[k], j) for j, column in enumerate(columns) for k, c in column.items()]
    values, *places = zip(*entries, strict=True)
    limits = [float(terms.get(powers, 0)) for powers in rows]
    result = linprog(costs, coo_array((values, tuple(places))), limits, method="highs-ds", options={"maxiter": 20_000})
    return [Fraction(x).limit_denominator(5040) for x in result.x] if result.status == 0 else None
