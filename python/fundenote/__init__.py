"""Fundenote says what a probabilistic program means, and checks other implementations against it.

>>> import fundenote
>>> fundenote.evaluate("sample (Binomial(2, 0.5))").posterior[1]
Fraction(1, 2)
"""

from ._answer import Answer, Marginal
from ._checking import Counterexample, Program, Report, Tally, check
from ._errors import Error, Note, ProgramWarning
from ._evaluating import evaluate
from ._native import VERSION as __version__
from ._values import Approximate, Case, Masses, Number

__all__ = [
    "Answer",
    "Approximate",
    "Case",
    "Counterexample",
    "Error",
    "Marginal",
    "Masses",
    "Note",
    "Number",
    "Program",
    "ProgramWarning",
    "Report",
    "Tally",
    "__version__",
    "check",
    "evaluate",
]
