"""All eight theorems, each under its budget, with the consequences that one has for another."""

import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from symepi.algebra.region import Fact, RejectedError
from symepi.analysis.reproduction import Reproduction, reproduction_of
from symepi.analysis.system import System
from symepi.budget import within
from symepi.errors import ComputationError, SymepiError
from symepi.model import THEOREMS
from symepi.proofs import statements
from symepi.proofs.checker import IMPLIED_BY, Certificate, Corollary
from symepi.proofs.checker.setting import Setting
from symepi.proofs.decision import assuming, certify, condition_text, decide, find_proof, standing_conditions
from symepi.proofs.search.searcher import Searcher
from symepi.proofs.special_cases import special_cases
from symepi.proofs.verdict import Outcome, Verdict
from symepi.prose import Theorem, rel, say

_OF_THE_FLOW = ("positivity", "boundedness")
_REFUTED_BY = {
    "disease-free-global": ("no-endemic-below",),
    "endemic-global": ("endemic-stable", "unique-endemic-above"),
}
PREREQUISITES = {
    "no-endemic-below": ("boundedness", "disease-free-global"),
    "unique-endemic-above": ("boundedness",),
    "endemic-stable": ("boundedness", "unique-endemic-above", "endemic-global"),
    "disease-free-global": ("boundedness", "no-endemic-below"),
    "endemic-global": ("boundedness", "unique-endemic-above", "endemic-stable"),
}
_INHERITED = "The counterexample to {} shows it, since a positive equilibrium is itself a positive solution."
_SPECIAL_WORK = 3e7
_LARGEST_SPECIAL = 7  # compartments; beyond that the tries take seconds and rarely succeed
_STAGES_IN_ALL = 2  # all theorems together get about this many timeouts

Verdicts = dict[str, Verdict]


def unanswered(outcome: Outcome, reason: str, names: Collection[str] = THEOREMS) -> Verdicts:
    return {name: Verdict(outcome, statements.statement(name), reason=reason) for name in names}


def decide_theorems(
    system: System,
    found: Reproduction | None,
    timeout: float,
    wanted: Collection[str] = THEOREMS,
    progress: Callable[[str], None] = lambda _: None,
    given: tuple[Fact, ...] = (),
    special: bool = True,
) -> Verdicts:
    setting = Setting(system, found, Searcher(), given)
    verdicts = unanswered("open", "proofs were switched off.")
    if found is None:
        verdicts |= unanswered("open", "these need R0.", THEOREMS[2:])
    elif found.free.continuum:
        verdicts |= unanswered("not-applicable", _continuum(system), THEOREMS[3:])
    names = [name for name in THEOREMS[: 2 if found is None else 3 if found.free.continuum else None] if name in wanted]
    if len(names) > 3:
        import_module("scipy.optimize")  # once, rather than in every child

    standing: tuple[Fact, ...] = ()
    with suppress(ComputationError):
        standing = within(timeout, standing_conditions, setting) if found else ()
    deadline = time.monotonic() + _STAGES_IN_ALL * timeout

    def seconds() -> float:
        return min(timeout, max(timeout / 10, round(deadline - time.monotonic())))

    for name in names:
        progress(f"the theorem {name}")
        local = next((each for each in _REFUTED_BY.get(name, ()) if _rules_out_attraction(verdicts[each], each)), None)
        if local and (example := verdicts[local].counterexample):
            verdicts[name] = statements.refuted(name, example, (say(_INHERITED, local),))
            continue
        known = {k: v.certificate.argument for k, v in verdicts.items() if isinstance(v.certificate, Certificate)}
        try:
            verdicts[name] = within(
                seconds(), decide, setting if name in _OF_THE_FLOW else assuming(setting, *standing), name, known
            )
        except ComputationError as error:
            verdicts[name] = statements.undecided(name, str(error))

    if found and set(names) - set(THEOREMS[:3]):
        progress("special cases")
        for stage in (_corollaries, _special_cases)[: 1 + special]:
            with suppress(ComputationError):
                verdicts |= within(seconds(), stage, assuming(setting, *standing), verdicts)
    return {name: v if name in _OF_THE_FLOW else _provided(setting, standing, v) for name, v in verdicts.items()}


def _continuum(system: System) -> str:
    idle = [x.name for x in system.states if not any(rate.has([x]) for rate in system.rates.values())]
    births = any(not term.has(*system.states) for terms in system.terms.values() for term in terms)
    if not idle or not births:
        return "the disease-free states form a continuum, as in a single outbreak."
    return f"{', '.join(idle)} only counts, and so never comes to rest. Move it to 'outputs' to get these theorems."


def _rules_out_attraction(verdict: Verdict, theorem: str) -> bool:
    """An endemic equilibrium with an empty compartment is no positive solution, and so shows nothing."""
    if verdict.counterexample is None:
        return False
    states = verdict.counterexample.states
    return not states or sum(min(each.values()) > 0 for each in states) > (theorem == "unique-endemic-above")


def _corollaries(setting: Setting, verdicts: Verdicts) -> Verdicts:
    found = {}
    for local, whole in IMPLIED_BY.items():
        certificate = verdicts[whole].certificate
        if verdicts[local].outcome == "open" and isinstance(certificate, Certificate):
            with suppress(RejectedError):
                found[local] = statements.proved(
                    local, *certify(setting, local, Corollary(certificate.argument)), False
                )
    return found


def _special_cases(setting: Setting, verdicts: Verdicts) -> Verdicts:
    """Prove the global theorems that are false or open in a model with some parameters at 0."""
    left = [name for name in _REFUTED_BY if verdicts[name].text and verdicts[name].outcome != "proved"]
    found: Verdicts = {}
    wanted = left and not setting.conditions and len(setting.states) <= _LARGEST_SPECIAL
    for symbols, system in special_cases(setting.found) if wanted else ():
        try:
            special = Setting(system, reproduction_of(system), Searcher())
        except (SymepiError, ZeroDivisionError):
            continue
        known: dict[str, object] = {}
        needed = ["boundedness", *(["unique-endemic-above"] if "endemic-global" in left else [])]
        for name in [*needed, *left] if left else ():
            with suppress(RejectedError):
                proof, certificate = find_proof(special, name, known, _SPECIAL_WORK)
                known[name] = certificate.argument
                if name in left:
                    left.remove(name)
                    condition = say("{}", rel(*(part for symbol in symbols for part in (symbol, "=")), 0))
                    text = (*verdicts[name].text, statements.conditional(name, condition, proof, instead=True))
                    found[name] = replace(verdicts[name], text=text, holds_if=condition)
    return found


def _provided(setting: Setting, standing: tuple[Fact, ...], verdict: Verdict) -> Verdict:
    """What was proved only under conditions that the spec does not assume is open as it stands."""
    if not standing or verdict.outcome != "proved" or not isinstance(theorem := verdict.text[0], Theorem):
        return verdict
    condition = condition_text(setting, standing)
    text = replace(theorem, label="Proposition", statement=(say("Suppose that {}.", condition), *theorem.statement))
    reason = "the disease-free state and R0 make sense only under a condition that the spec does not assume."
    remaining = tuple(setting.write(fact.value) for fact in standing)
    return Verdict("open", verdict.statement, (text,), reason, remaining, holds_if=condition)
