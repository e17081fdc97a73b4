"""A verdict on each claim of a spec."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module

from symepi.algebra import work
from symepi.algebra.region import Fact, RejectedError
from symepi.analysis.reproduction import Reproduction
from symepi.analysis.stratified import analysed
from symepi.analysis.system import System
from symepi.budget import within
from symepi.errors import ComputationError
from symepi.model import R0, Claim, Model, dfe, star
from symepi.proofs.checker.claimed_lyapunov import ClaimedLyapunov, centre_of, invariant_region, least_height
from symepi.proofs.checker.claims import Identity, Monotone, SameThreshold
from symepi.proofs.checker.examples import floats
from symepi.proofs.checker.judge import need
from symepi.proofs.checker.quantities import (
    along_solutions,
    given_fact,
    is_above,
    is_endemic,
    meaning,
    region_of,
    slope,
)
from symepi.proofs.checker.setting import Setting
from symepi.proofs.checker.values import rounded_values
from symepi.proofs.claims import refutations
from symepi.proofs.claims.words import claim_statement, correction
from symepi.proofs.decision import WORK, assuming, certify, condition_text, find_proof, standing_conditions
from symepi.proofs.derivation import Missing, foundations
from symepi.proofs.search.searcher import Searcher
from symepi.proofs.search.splits import find_split
from symepi.proofs.theorems import PREREQUISITES, decide_theorems
from symepi.proofs.verdict import Outcome, Verdict
from symepi.prose import Block, Code, Theorem, equal, say, show

_FAILURES = (RejectedError, ComputationError, ZeroDivisionError)


@dataclass(frozen=True)
class Review:
    model: Model
    verdicts: dict[str, Verdict]


def check_claims(model: Model, timeout: float, progress: Callable[[str], None] = lambda _: None) -> Review:
    model = analysed(model)
    system, found = foundations(model, timeout, progress)
    if isinstance(found, Reproduction) and (tied := _with_named_totals(found)):
        system, found = foundations(tied, timeout, progress)
    import_module("scipy.optimize")  # once, rather than in every child
    verdicts = {}
    for claim in model.claims:
        progress(f"the claim '{claim.label}'")
        try:
            if isinstance(system, Missing):
                raise ComputationError(system.reason)
            if isinstance(found, Missing) and _needs_r0(model, claim):
                raise ComputationError(f"there is no R0: {found.reason}")
            if model.time_dependence and (claim.form == "theorem" or _needs_r0(model, claim)):
                raise ComputationError(f"the model depends on {', '.join(model.time_dependence)}")
            known = None if isinstance(found, Missing) else found
            if claim.form == "theorem":
                verdicts[claim.label] = _theorem(system, known, claim, timeout)
            else:
                verdicts[claim.label] = within(timeout, _judged, Setting(system, known, Searcher()), claim)
        except ComputationError as error:
            verdicts[claim.label] = _undecided(claim, str(error))
    return Review(model, verdicts)


def _with_named_totals(found: Reproduction) -> Model | None:
    """Where the initial values add up to a parameter, as N - 1 and 1 do, an author's formulas take it as the total."""
    totals = {symbol: value for symbol, value in found.total_values().items() if value.free_symbols}
    tied = [(x, value) for x, value in found.free.state.items() if value.has(totals)]
    if not tied or any(value.has(set(found.free.symbols) - set(totals)) for _, value in tied):
        return None
    state = tuple((x, value.factored().xreplace(totals)) for x, value in tied)
    return replace(found.system.model, disease_free=found.system.model.disease_free + state)


def _needs_r0(model: Model, claim: Claim) -> bool:
    derived = (R0, *map(dfe, model.states), *map(star, model.states))
    parts = (claim.subject, claim.equals, *(each.margin for each in claim.given))
    alone = claim.form in ("derivative", "value", "increasing", "decreasing")
    return not (alone or claim.name in ("positivity", "boundedness")) or any(part.has(*derived) for part in parts)


def _verdict(claim: Claim, outcome: Outcome, *text: Block) -> Verdict:
    return Verdict(outcome, claim_statement(claim), text)


def _undecided(claim: Claim, reason: str) -> Verdict:
    reason = reason.rstrip(".") + "."
    return replace(_verdict(claim, "open", say("This is not decided: {}", reason)), reason=reason)


def _given(setting: Setting, claim: Claim) -> tuple[Fact, ...]:
    try:
        facts = tuple(given_fact(setting, each) for each in claim.given)
        need(
            not facts or refutations.witness(assuming(setting, *facts), setting.parameters.where(*facts)),
            "no parameter values were found that meet 'given'",
        )
    except (RejectedError, ZeroDivisionError) as error:
        raise ComputationError(str(error)) from None
    return facts


def _theorem(system: System, found: Reproduction | None, claim: Claim, timeout: float) -> Verdict:
    given = within(timeout, _given, Setting(system, found, Searcher()), claim)
    wanted = (claim.name, *PREREQUISITES.get(claim.name, ()))
    verdict = decide_theorems(system, found, timeout, wanted, given=given, special=False)[claim.name]
    if verdict.outcome == "proved":
        where = say(" once the spec has these conditions under {}", Code("assume")) if given else ""
        text = say("The exact checker accepted a proof. {} prints it{}.", Code("symepi derive"), where)
        return replace(_verdict(claim, "proved", text), certificate=verdict.certificate)
    if verdict.outcome == "refuted" and isinstance(shown := verdict.text[0], Theorem):
        return replace(_verdict(claim, "refuted", *shown.statement[1:]), counterexample=verdict.counterexample)
    return replace(_undecided(claim, verdict.reason), conditions=verdict.conditions, holds_if=verdict.holds_if)


def _judged(setting: Setting, claim: Claim) -> Verdict:
    try:
        with work.limit(WORK):
            if claim.form == "value":
                return _value(setting, claim)
            setting = assuming(setting, *_given(setting, claim))
            standing = standing_conditions(setting) if _needs_r0(setting.system.model, claim) else ()
            verdict = _FORMS.get(claim.form, _identity)(assuming(setting, *standing), claim)
    except ZeroDivisionError:
        return _undecided(claim, "an expression is undefined")
    except RejectedError as error:
        return _undecided(claim, str(error))
    if not standing or verdict.outcome == "refuted":
        return verdict
    proviso = say("This is for {}, without which {} has no meaning.", condition_text(setting, standing), R0)
    return replace(verdict, text=(*verdict.text, proviso))


def _proved(setting: Setting, claim: Claim, kind: str, argument: Identity | Monotone | ClaimedLyapunov) -> Verdict:
    proof, certificate = certify(setting, kind, argument)
    if claim.form != "derivative" or is_endemic(setting, claim):
        need(refutations.witness(setting, argument.region(setting), claim), "no point was found for it to be about")
    return replace(_verdict(claim, "proved", *proof.steps), certificate=certificate)


def _refuted(setting: Setting, claim: Claim, finding: refutations.Finding, *more: Block) -> Verdict:
    point, words = finding
    example = point.example([floats(point.box)] if point.box else [])
    text: list[Block] = [say("Take {}.", point.introduced())]
    if point.box:
        text = [say("{} There is the endemic equilibrium", text[0])]
        text.append(show(*equal((star(x), float(value)) for x, value in point.box.items())))
    text += [say("Then {}. To reproduce it, use", words), Code(example.command), *more]
    for each in setting.found.free.totals if setting.reproduction else ():
        hint = "Here {} is the total {}. If a parameter stands for it, say so under {}."
        text += [say(hint, each.symbol, each.form.expanded(), Code("disease_free"))] if each.symbol else []
    with suppress(*_FAILURES):
        text += correction(setting, claim)
    return replace(_verdict(claim, "refuted", *text), counterexample=example)


def _identity(setting: Setting, claim: Claim) -> Verdict:
    with suppress(*_FAILURES), work.limit(WORK / 3):
        return _proved(setting, claim, "identity", Identity(claim))
    if finding := refutations.different(setting, claim):
        return _refuted(setting, claim, finding)
    return _proved(setting, claim, "identity", Identity(claim, above=is_above(setting, claim)))


def _r0(setting: Setting, claim: Claim) -> Verdict:
    with suppress(*_FAILURES), work.limit(WORK / 3):
        return _proved(setting, claim, "identity", Identity(claim))
    if finding := refutations.other_threshold(setting, claim):
        return _refuted(setting, claim, finding)
    finding = refutations.different(setting, claim)
    if finding is None:
        raise RejectedError("it could not be shown to equal R0, or to differ from it")
    try:
        proof, certificate = certify(setting, "same-threshold", SameThreshold(claim))
    except _FAILURES:
        raise RejectedError("it is not R0, but it may exceed 1 exactly when R0 does") from None
    different = _refuted(setting, claim, finding, *proof.steps)
    return replace(different, outcome="same-threshold", certificate=certificate)


def _monotone(setting: Setting, claim: Claim) -> Verdict:
    if finding := refutations.wrong_slope(setting, claim):
        return _refuted(setting, claim, finding)
    if setting.vanishes(slope(setting, claim), region_of(setting, claim)):
        return _verdict(claim, "refuted", say("The quantity does not depend on {} at all.", claim.parameter))
    verdict = _proved(setting, claim, "monotone", Monotone(claim))
    opposite = replace(claim, form="increasing" if claim.form == "decreasing" else "decreasing")
    need(refutations.wrong_slope(setting, opposite), "the quantity may be constant")
    return verdict


def _lyapunov(setting: Setting, claim: Claim) -> Verdict:
    bounds = find_proof(setting, "boundedness", {})[1].argument
    if finding := refutations.no_lyapunov_function(setting, claim, bounds):
        return _refuted(setting, claim, finding)
    region, centre = invariant_region(setting, claim, bounds), centre_of(setting, claim)
    fall = -along_solutions(setting, meaning(setting, claim.subject))
    splits = (
        find_split(setting, least_height(setting, claim, region), centre, region, "it has a minimum there"),
        find_split(setting, fall, centre, region, "it never grows"),
    )
    return _proved(setting, claim, "lyapunov", ClaimedLyapunov(claim, bounds, *splits))


def _value(setting: Setting, claim: Claim) -> Verdict:
    results = rounded_values(setting, claim)
    if not results:
        return _verdict(claim, "refuted", say("There is no endemic equilibrium at these values."))
    digits = len(str(abs(claim.equals / claim.last_digit).p)) + 2
    values = [f"{value:.{digits}g}" for value, _ in results]
    several = f" at the {len(results)} endemic equilibria" * bool(results[1:])
    found = say("Its value{} is {}.", several, values)
    if len({agrees for _, agrees in results}) > 1:
        return _undecided(
            claim, f"it does not say which equilibrium it means. Its value{several} is {', '.join(values)}"
        )
    return _verdict(claim, "proved" if results[0][1] else "refuted", found)


_FORMS: dict[str, Callable[[Setting, Claim], Verdict]] = {
    "R0": _r0,
    "increasing": _monotone,
    "decreasing": _monotone,
    "lyapunov": _lyapunov,
}
