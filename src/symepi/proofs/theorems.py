from symepi.model import THEOREMS
from symepi.proofs.verdict import Verdict
from symepi.prose import say


def decide_theorems(*a):
    return {n: Verdict("open", say(n), reason="not tried") for n in THEOREMS}
