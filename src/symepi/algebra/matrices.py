"""Matrices of ratios, as tuples of rows."""

from collections.abc import Iterable, Sequence
from graphlib import TopologicalSorter

from sympy import Symbol

from symepi.algebra.ratio import ONE, ZERO, Ratio, together, total

Matrix = tuple[tuple[Ratio, ...], ...]


def matrix(rows: Iterable[Iterable[Ratio]]) -> Matrix:
    return tuple(tuple(row) for row in rows)


def jacobian(functions: Iterable[Ratio], symbols: Sequence[Symbol]) -> Matrix:
    return matrix((f.diff(x) for x in symbols) for f in functions)


def dot(first: Iterable[Ratio], second: Iterable[Ratio]) -> Ratio:
    return total(a * b for a, b in zip(first, second, strict=True) if a and b)


def multiply(first: Matrix, second: Matrix) -> Matrix:
    return matrix((dot(row, column) for column in zip(*second, strict=True)) for row in first)


def submatrix(entries: Matrix, indices: Sequence[int]) -> Matrix:
    return matrix((entries[i][j] for j in indices) for i in indices)


def components(edges: Sequence[Iterable[int]]) -> list[list[int]]:
    """Return the strongly connected components of a graph, each after those that it points to."""
    reach = [{i, *targets} for i, targets in enumerate(edges)]
    for k in range(len(reach)):
        for seen in reach:
            if k in seen:
                seen |= reach[k]
    group = [tuple(j for j in sorted(seen) if i in reach[j]) for i, seen in enumerate(reach)]
    needs = {own: sorted({group[j] for j in reach[own[0]]} - {own}) for own in group}
    return [list(own) for own in TopologicalSorter(needs).static_order()]


def blocks(entries: Matrix) -> list[list[int]]:
    """Return the indices of the irreducible diagonal blocks."""
    return components([[j for j, entry in enumerate(row) if entry] for row in entries])


def characteristic(entries: Matrix) -> list[Ratio]:
    """Return 1, a_1, ..., a_n of det(z - A), by Berkowitz's method, which never divides."""
    size = len(entries)
    flat = together(entry for row in entries for entry in row)
    rows = [flat[i * size : (i + 1) * size] for i in range(size)]
    coefficients = [ONE]
    for n in range(size):
        column, toeplitz = [rows[i][n] for i in range(n)], [ONE, -rows[n][n]]
        for power in range(n):
            if power:
                column = [dot(rows[i][:n], column) for i in range(n)]
            toeplitz.append(-dot(rows[n][:n], column))
        coefficients = [total(toeplitz[k - j] * c for j, c in enumerate(coefficients[: k + 1])) for k in range(n + 2)]
    return coefficients


def determinant(entries: Matrix) -> Ratio:
    return characteristic(entries)[-1] * (-1) ** len(entries)


def leading_minors(entries: Matrix) -> list[Ratio]:
    return [determinant(submatrix(entries, range(n + 1))) for n in range(len(entries))]


def echelon(rows: Iterable[Sequence[Ratio]]) -> dict[int, list[Ratio]]:
    """Return the reduced row echelon form, as the row of each pivot column."""
    pivots: dict[int, list[Ratio]] = {}

    def cleared(row: Sequence[Ratio], column: int, pivot: Sequence[Ratio]) -> list[Ratio]:
        return [a - row[column] * b if b and row[column] else a for a, b in zip(row, pivot, strict=True)]

    for row in rows:
        for column, pivot in pivots.items():
            row = cleared(row, column, pivot)
        lead = next((j for j, entry in enumerate(row) if entry), None)
        if lead is not None:
            scaled = [entry / row[lead] for entry in row]
            pivots = {column: cleared(pivot, lead, scaled) for column, pivot in pivots.items()} | {lead: scaled}
    return dict(sorted(pivots.items()))


def nullspace(rows: Iterable[Sequence[Ratio]], width: int) -> list[list[Ratio]]:
    pivots = echelon(rows)
    return [
        [-pivots[j][free] if j in pivots else ONE if j == free else ZERO for j in range(width)]
        for free in range(width)
        if free not in pivots
    ]


def inverse(entries: Matrix) -> Matrix:
    size = len(entries)
    pivots = echelon([*row, *(ONE if i == j else ZERO for j in range(size))] for i, row in enumerate(entries))
    if list(pivots) != list(range(size)):
        raise ZeroDivisionError("the matrix is singular")
    return matrix(row[size:] for row in pivots.values())


def hurwitz_minor(coefficients: Sequence[Ratio], order: int) -> Ratio:
    """Return a leading minor of the Hurwitz matrix of a_0 z^n + ... + a_n."""

    def entry(k: int) -> Ratio:
        return coefficients[k] if 0 <= k < len(coefficients) else ZERO

    # Expansion with shared minors: elimination would divide, and Berkowitz forms larger products.
    minors: dict[tuple[int, ...], Ratio] = {(): ONE}
    for i in range(order):
        longer: dict[tuple[int, ...], Ratio] = {}
        for columns, minor in minors.items():
            for j in range(order):
                if j not in columns and entry(2 * j - i + 1):
                    key, sign = tuple(sorted((*columns, j))), (-1) ** sum(c > j for c in columns)
                    longer[key] = longer.get(key, ZERO) + minor * (entry(2 * j - i + 1) * sign)
        minors = longer
    return minors.get(tuple(range(order)), ZERO)


def hurwitz_orders(degree: int) -> range:
    """Return the minors that Liénard and Chipart's criterion needs besides positive coefficients."""
    return range(3 - degree % 2, degree, 2)
