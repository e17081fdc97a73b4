"""Decide one theorem: propose arguments and counterexamples, and let the checker judge them."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from symepi.algebra import work
from symepi.algebra.region import Fact, RejectedError
from symepi.budget import OutOfBudgetError
from symepi.errors import ComputationError
from symepi.model import star
from symepi.proofs import statements
from symepi.proofs.checker import Certificate, check
from symepi.proofs.checker.examples import confirm
from symepi.proofs.checker.judge import UnprovedError
from symepi.proofs.checker.setting import Proof, Setting
from symepi.proofs.search.arguments import ARGUMENTS, Known
from symepi.proofs.search.counterexamples import samples
from symepi.proofs.verdict import Verdict
from symepi.prose import Paragraph, rel, say

WORK = 2e8
_ROUNDS = 6
_MOST_CONDITIONS = 3
_LONGEST_CONDITION = 2000


def certify(setting: Setting, theorem: str, argument: Any) -> tuple[Proof, Certificate]:
    """Collect the evidence that an argument needs, and then have it checked with no search."""
    try:
        argument.prove(setting)
    except (KeyError, IndexError, ValueError) as error:
        raise RejectedError("the argument does not fit the model") from error
    with work.limit(float("inf")):
        return check(setting, theorem, Certificate(argument, tuple(setting.judge.used)))


def find_proof(setting: Setting, theorem: str, known: Known, effort: float = WORK) -> tuple[Proof, Certificate]:
    """Return a checked proof, or raise the most telling reason why there is none."""
    failures: list[RejectedError] = []
    try:
        with work.limit(effort):
            for argument in ARGUMENTS[theorem](setting, known):
                try:
                    return certify(setting, theorem, argument)
                except RejectedError as error:
                    failures.append(error)
    except RejectedError as error:
        failures.insert(0, error)
    except ComputationError as error:
        failures.append(RejectedError(str(error)))
    except ZeroDivisionError:
        failures.append(RejectedError("an expression is undefined on the boundary"))
    raise failures[0]


def _refutation(setting: Setting, theorem: str, rounds: range) -> Verdict | None:
    with suppress(RejectedError, ComputationError, ZeroDivisionError), work.limit(WORK):
        for sample in samples(setting, theorem, rounds):
            with suppress(RejectedError):
                return statements.refuted(theorem, *confirm(setting, theorem, sample))
    return None


def decide(setting: Setting, theorem: str, known: Known) -> Verdict:
    # A short look for a counterexample is far cheaper than a proof that fails.
    early = 2 * (theorem == "endemic-stable")
    if verdict := _refutation(setting, theorem, range(early)) if early else None:
        return verdict
    outbreak = bool(setting.reproduction and setting.reproduction.free.continuum)
    effort = WORK / 3 if theorem in ("no-endemic-below", "endemic-global") else WORK  # these fail in many small steps
    try:
        return statements.proved(theorem, *find_proof(setting, theorem, known, effort), outbreak)
    except RejectedError as error:
        failure = error
    verdict = _refutation(setting, theorem, range(early, _ROUNDS))
    if verdict is None:
        searched = ", and no counterexample was found" * theorem.startswith(("no-", "unique", "endemic-s", "pos"))
        verdict = statements.undecided(theorem, f"{failure}{searched}", _remaining(setting, theorem, failure))
    return _with_condition(setting, theorem, known, verdict, failure)


def _remaining(setting: Setting, theorem: str, failure: RejectedError) -> tuple:
    if not isinstance(failure, UnprovedError) or failure.value.size > _LONGEST_CONDITION:
        return ()
    starred = {x: star(x) for x in setting.states} if theorem == "endemic-stable" else {}
    return (setting.write(failure.value).xreplace(starred),)


def _condition(setting: Setting, failure: RejectedError) -> Fact | None:
    """Return an inequality on the parameters alone that a proof lacks, if it can hold at all."""
    if not isinstance(failure, UnprovedError):
        return None
    value, constants = failure.value, {*setting.system.model.parameter_symbols, *setting.parameters.positive}
    constants |= setting.system.abbreviations.meanings.keys()
    if not all(v.free_symbols <= constants for v in value.variables) or setting.holds(
        -value, setting.parameters, False
    ):
        return None
    if setting.sign(value.denominator, setting.parameters) == 1:
        value = value.numerator
    number, factors = value.factors()
    value /= abs(number)
    for factor, power in factors:
        value /= (factor * setting.sign(factor, setting.parameters) or 1) ** power
    return Fact(value, ">" if failure.strict else ">=")


def assuming(setting: Setting, *facts: Fact) -> Setting:
    added = tuple(Fact(setting.expand(fact.value), fact.relation) for fact in facts)
    return replace(setting, conditions=setting.conditions + added)


def condition_text(setting: Setting, facts: tuple[Fact, ...]) -> Paragraph:
    def written(fact: Fact) -> object:
        if len(fact.value.signs()) < 2 or fact.value.denominator.variables:
            return rel(setting.write(fact.value), fact.relation, 0)
        gains = fact.value.positive_part()
        return rel(setting.write(gains), fact.relation, setting.write(gains - fact.value))

    return say("{}", list(map(written, facts)))


def _with_condition(setting: Setting, theorem: str, known: Known, verdict: Verdict, failure: RejectedError) -> Verdict:
    """Add a proof under the one inequality that was lacking, such as B >= 0 for the endemic quadratic."""
    if theorem != "no-endemic-below" or (fact := _condition(setting, failure)) is None or fact.value.size > 60:
        return verdict
    try:
        proof, _ = find_proof(assuming(setting, fact), theorem, known, WORK / 4)
    except RejectedError:
        return verdict
    condition = condition_text(setting, (fact,))
    short = condition if fact.value.size < 5 else say("no coefficient changes sign")
    return replace(verdict, text=(*verdict.text, statements.conditional(theorem, condition, proof)), holds_if=short)


def standing_conditions(setting: Setting) -> tuple[Fact, ...]:
    """Return what the spec must also assume for its disease-free state and its R0 to make sense."""
    facts: tuple[Fact, ...] = ()
    for _ in range(_MOST_CONDITIONS):
        try:
            with work.limit(WORK):
                _ = assuming(setting, *facts).next_generation
            break
        except RejectedError as error:
            if (fact := _condition(assuming(setting, *facts), error)) is None:
                return ()
            facts += (fact,)
        except OutOfBudgetError:
            return ()
    return facts
