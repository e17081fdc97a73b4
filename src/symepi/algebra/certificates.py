"""Certificates that a ratio is positive on a region, and their exact check."""

from dataclasses import dataclass

from symepi.algebra.ratio import Ratio, total
from symepi.algebra.region import Move, Region, RejectedError


@dataclass(frozen=True)
class Part:
    """A polynomial as multiples of facts, plus weighted squares, plus a rest with no negative coefficient."""

    polynomial: Ratio
    uses: tuple[tuple[Ratio, int], ...] = ()
    squares: tuple[tuple[Ratio, Ratio], ...] = ()

    def rest(self, region: Region) -> Ratio:
        facts = total(multiplier * region.polynomial(i) for multiplier, i in self.uses)
        return self.polynomial - facts - total(weight * base**2 for weight, base in self.squares)


@dataclass(frozen=True)
class SignCertificate:
    """After the moves, numerator and denominator are products of the parts and of plainly signed factors."""

    moves: tuple[Move, ...] = ()
    parts: tuple[Part, ...] = ()


def check_sign(value: Ratio, region: Region, strict: bool, certificate: SignCertificate) -> None:
    """Raise `RejectedError` unless the value is defined and positive (or zero, unless `strict`) on the region."""
    try:
        region = region.knowing(value).after(*certificate.moves)
        parts = [(part.polynomial, _is_strict(part, region)) for part in certificate.parts]
        above = _sign(region.express(value.numerator), parts, region, strict)
        below = _sign(region.express(value.denominator), parts, region, True)
    except (ZeroDivisionError, IndexError):
        raise RejectedError("the certificate does not fit") from None
    if above * below != 1 and (strict or not below or region.express(value)):
        raise RejectedError("the sign does not follow")


def _is_strict(part: Part, region: Region) -> bool:
    """Check that a part is non-negative, and tell whether it is positive."""
    rest = part.rest(region)
    weights = [rest, *(weight for weight, _ in part.squares)]
    strict = region.plain_sign(rest) == 1
    for multiplier, i in part.uses:
        relation = region.facts[i].relation
        if relation != "=":
            weights.append(multiplier)
            strict |= relation == ">" and region.plain_sign(multiplier) == 1
    divisors = [part.polynomial, *(m for m, _ in part.uses), *(base for _, base in part.squares)]
    if not all(region.plain_sign(each.denominator) for each in divisors):
        raise RejectedError("a denominator may vanish")
    if any(region.plain_sign(weight, strict=False) != 1 for weight in weights):
        raise RejectedError("a term may be negative")
    return strict


def _sign(value: Ratio, parts: list[tuple[Ratio, bool]], region: Region, strict: bool) -> int:
    for polynomial, is_strict in parts:
        if value and polynomial.numerator.variables and (is_strict or not strict):
            while not (quotient := value / polynomial).denominator.gcd(polynomial).variables:
                value = quotient
    return region.plain_sign(value, strict)
