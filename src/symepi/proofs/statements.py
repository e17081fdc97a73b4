"""The words of the eight theorems, and a verdict on each as text."""

from sympy import Expr

from symepi.model import R0
from symepi.proofs.checker import Certificate
from symepi.proofs.checker.setting import Proof
from symepi.proofs.verdict import Counterexample, Verdict
from symepi.prose import Block, Paragraph, Theorem, rel, say, show

_TEXTS = {
    "positivity": "Non-negative states stay non-negative.",
    "boundedness": "Every non-negative solution is bounded.",
    "threshold": "The disease-free equilibrium is locally asymptotically stable if {below}, and unstable if {above}.",
    "no-endemic-below": "If {below}, there is no endemic equilibrium.",
    "unique-endemic-above": "If {above}, there is exactly one endemic equilibrium.",
    "endemic-stable": "If {above}, every endemic equilibrium is locally asymptotically stable.",
    "disease-free-global": "If {below}, the disease-free equilibrium is stable and attracts every positive solution.",
    "endemic-global": "If {above}, an endemic equilibrium is stable and attracts every positive solution.",
}
_OUTBREAK = "To first order, a small infection dies out if {below}, and grows if {above}."
_LONGEST_CONDITION = 300


def statement(theorem: str, includes_one: bool = False, outbreak: bool = False) -> Paragraph:
    text = _OUTBREAK if outbreak and theorem == "threshold" else _TEXTS[theorem]
    sides = {"{below}": rel(R0, "<=" if includes_one else "<", 1), "{above}": rel(R0, ">", 1)}
    used = [side for key, side in sides.items() if key in text]
    return say(text.replace("{below}", "{}").replace("{above}", "{}"), *used)


def proved(theorem: str, proof: Proof, certificate: Certificate, outbreak: bool) -> Verdict:
    words = statement(theorem, proof.includes_one, outbreak)
    text = Theorem("Theorem", theorem, (words, *proof.addendum), proof.steps)
    return Verdict("proved", words, (text,), certificate=certificate)


def refuted(theorem: str, example: Counterexample, evidence: tuple[Block, ...]) -> Verdict:
    words = statement(theorem)
    text = Theorem("Counterexample", theorem, (say("This is false: “{}”", words), *evidence))
    return Verdict("refuted", words, (text,), counterexample=example)


def undecided(theorem: str, reason: str, conditions: tuple[Expr, ...] = ()) -> Verdict:
    words, reason = statement(theorem), reason.rstrip(".") + "."
    blocks: list[Block] = [say("“{}” This is not decided: {}", words, reason)]
    shown = [rel(each, ">", 0) for each in conditions if each.count_ops() < _LONGEST_CONDITION]
    if shown:
        blocks += [say("It remains to show that"), show(*shown)]
    elif conditions:
        blocks.append(say("The inequality that remains is too long to print, and is in the JSON output."))
    return Verdict("open", words, (Theorem("Open question", theorem, tuple(blocks)),), reason, conditions)


def conditional(theorem: str, condition: Paragraph, proof: Proof, instead: bool = False) -> Theorem:
    words = say(f"Suppose {'instead ' * instead}that {{}}. {{}}", condition, statement(theorem, proof.includes_one))
    return Theorem("Proposition", f"{theorem}, in a special case", (words,), proof.steps)
