"""The exact checker: the only code that can say "proved".

An argument is a frozen record with a method `prove`, which derives what must hold from the model's own equations and
raises `RejectedError` at the first step that does not. Nothing here searches, samples or uses floating point.
"""

from dataclasses import dataclass, replace
from typing import Any

from symepi.algebra.region import RejectedError
from symepi.proofs.checker.claimed_lyapunov import ClaimedLyapunov
from symepi.proofs.checker.claims import Identity, Monotone, SameThreshold
from symepi.proofs.checker.counts import MonotoneFixedPoint, NoPositiveRoot, OnePositiveRoot
from symepi.proofs.checker.degree import ByIndex
from symepi.proofs.checker.extinction import LinearLyapunov
from symepi.proofs.checker.hurwitz import RouthHurwitz
from symepi.proofs.checker.invariance import Bounds, Faces
from symepi.proofs.checker.judge import Evidence, Judge, need
from symepi.proofs.checker.lemmas import require_endemic_is_positive
from symepi.proofs.checker.lyapunov import Lyapunov
from symepi.proofs.checker.planar import Dulac
from symepi.proofs.checker.setting import Proof, Setting
from symepi.proofs.checker.threshold import Linearised
from symepi.prose import say


@dataclass(frozen=True)
class Corollary:
    """A local theorem as a consequence of the global one."""

    argument: LinearLyapunov | Lyapunov

    def prove(self, setting: Setting) -> Proof:
        includes_one = self.argument.prove(setting).includes_one
        text = "An equilibrium is a compact invariant set, on which the proof of global stability finds no infection."
        if not isinstance(self.argument, LinearLyapunov):
            require_endemic_is_positive(setting)
            text = "An endemic equilibrium is a positive solution, so this follows from global stability, proved below."
        return Proof((say(text),), includes_one)


_ARGUMENTS: dict[str, tuple[type, ...]] = {
    "positivity": (Faces,),
    "boundedness": (Bounds,),
    "threshold": (Linearised,),
    "no-endemic-below": (NoPositiveRoot,),
    "unique-endemic-above": (OnePositiveRoot, MonotoneFixedPoint, ByIndex),
    "endemic-stable": (RouthHurwitz,),
    "disease-free-global": (LinearLyapunov,),
    "endemic-global": (Lyapunov, Dulac),
    "identity": (Identity,),
    "same-threshold": (SameThreshold,),
    "monotone": (Monotone,),
    "lyapunov": (ClaimedLyapunov,),
}
IMPLIED_BY = {"no-endemic-below": "disease-free-global", "endemic-stable": "endemic-global"}


@dataclass(frozen=True)
class Certificate:
    argument: Any
    evidence: tuple[Evidence, ...] = ()


def check(setting: Setting, theorem: str, certificate: Certificate) -> tuple[Proof, Certificate]:
    """Return the proof, and the certificate less the evidence that it did not use. Or raise `RejectedError`."""
    argument = certificate.argument
    if isinstance(argument, Corollary):
        need(theorem in IMPLIED_BY and type(argument.argument) in _ARGUMENTS[IMPLIED_BY[theorem]], "it does not follow")
    else:
        need(type(argument) in _ARGUMENTS[theorem], "the argument is for another theorem")
    judge = Judge(certificate.evidence)
    try:
        proof = argument.prove(replace(setting, judge=judge))
    except (ZeroDivisionError, KeyError, IndexError, ValueError) as error:
        raise RejectedError("the certificate does not fit the model") from error
    return proof, Certificate(argument, tuple(judge.used))
