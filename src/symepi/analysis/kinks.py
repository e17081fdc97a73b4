"""Rates with `min`, `max`, `abs` or pieces, made smooth near one point."""

from collections.abc import Callable, Collection

import sympy
from sympy import Expr, Symbol

from symepi.errors import ComputationError

_KINKS = (sympy.Min, sympy.Max, sympy.Abs, sympy.Piecewise)


def has_kinks(expression: Expr, states: Collection[Symbol]) -> bool:
    return any(node.free_symbols & set(states) for node in expression.atoms(*_KINKS))


def scaled_kinks(expression: Expr, states: Collection[Symbol], is_positive: Callable[[Expr], bool]) -> Expr:
    """Write min(a, k) as k min(a/k, 1), and a < k as a/k < 1, so that SymPy can evaluate them where a is 0."""

    def rewritten(node: sympy.Basic) -> sympy.Basic:
        level = next((a for a in node.args if a.free_symbols and not a.has(*states) and is_positive(a)), None)
        if level is None:
            return node
        scaled = node.func(*(argument / level for argument in node.args))
        return scaled if node.is_Relational else level * scaled

    return expression.replace(
        lambda node: (isinstance(node, sympy.Min | sympy.Max) or node.is_Relational) and node.has(*states), rewritten
    )


def active_branch(expression: Expr, states: Collection[Symbol], sign: Callable[[Expr], int]) -> Expr:
    """Keep of each kink the side that holds at the point. `sign` gives a strict sign there, or 0."""

    def decided(margin: Expr) -> bool:
        if not (found := sign(margin)):
            raise ComputationError("the equations have a kink at the equilibrium, or may have, and so no Jacobian.")
        return found > 0

    def holds(condition: sympy.Basic) -> bool:
        if isinstance(condition, sympy.And | sympy.Or):
            return (all if isinstance(condition, sympy.And) else any)([holds(each) for each in condition.args])
        if isinstance(condition, sympy.Not):
            return not holds(condition.args[0])
        if isinstance(condition, sympy.Eq | sympy.Ne):
            decided(condition.lhs - condition.rhs)
            return isinstance(condition, sympy.Ne)
        return decided(condition.gts - condition.lts) if condition.is_Relational else bool(condition)

    def choose(node: Expr) -> Expr:
        if isinstance(node, sympy.Abs):
            return node.args[0] if decided(node.args[0]) else -node.args[0]
        if isinstance(node, sympy.Piecewise):
            return next(value for value, condition in node.args if holds(condition))
        best = node.args[0]
        for other in node.args[1:]:
            best = other if decided(other - best) == isinstance(node, sympy.Max) else best
        return best

    return expression.replace(lambda node: isinstance(node, _KINKS) and node.free_symbols & set(states), choose)
