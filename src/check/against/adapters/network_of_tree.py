"""A finite program as a Bayesian network with evidence."""

from __future__ import annotations

import itertools
import math
import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from program_tree import (
    Apply,
    Constant,
    Declined,
    Draw,
    Json,
    Node,
    Program,
    Scalar,
    draws_in,
    evaluate,
    text_of,
)

MOST_ENTRIES = 5000
# A state for each of the variables that are asked about.
States = tuple[int, ...]
Masses = dict[Scalar, Fraction]


@dataclass(frozen=True)
class Variable:
    name: str
    values: list[Scalar]
    parents: list[Variable]
    # One for each state of the parents, with the last parent changing fastest.
    rows: list[list[Fraction]]


def masses_of(family: str, parameters: list[Any]) -> Masses:
    masses: Masses
    if family == "Bernoulli":
        masses = {False: 1 - parameters[0], True: parameters[0]}
    elif family == "Categorical":
        masses = {state: Fraction(weight) / sum(parameters) for state, weight in enumerate(parameters)}
    elif family == "DiscreteUniform" and parameters[0] <= MOST_ENTRIES:
        masses = {state: Fraction(1, parameters[0]) for state in range(parameters[0])}
    elif family == "Binomial" and parameters[0] <= 100:
        n, p = parameters
        masses = {k: math.comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(n + 1)}
    else:
        raise Declined(f"the adapter has no table for this {family}")
    if not masses or min(masses.values()) < 0:
        raise Declined("a table would have a row that is no distribution")
    return masses


class Network:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.variables: dict[Node, Variable] = {}
        # Both are in the order of the program.
        self.evidence: dict[str, int] = {}
        self.likelihoods: dict[str, list[Fraction]] = {}
        for draw in program.draws:
            self._add_draw(draw)
        for condition in program.conditions:
            self._observe(condition)
        for weight in program.weights:
            self._weigh(weight)
        self.asked = {
            node: self._variable(node) for node in program.scalars if not isinstance(node, Constant)
        }
        self.names = [variable.name for variable in self.asked.values()]
        if not self.asked or any(name in self.evidence for name in self.names):
            raise Declined("the result is constant or observed")

    def _add(self, node: Node, sources: Sequence[Node], masses: Callable[[dict[Node, Any]], Masses]) -> None:
        draws = sorted(draws_in(*sources), key=self.program.draws.index)
        parents = [self.variables[draw] for draw in draws]
        if math.prod(len(parent.values) for parent in parents) > MOST_ENTRIES:
            raise Declined("a table would be too large")
        try:
            rows = [
                masses(dict(zip(draws, values)))
                for values in itertools.product(*(it.values for it in parents))
            ]
        except (ArithmeticError, KeyError):
            raise Declined("a table would have a row that is no distribution") from None
        values = sorted({value for row in rows for value in row})
        # Some systems refuse a variable of one state, so it gets another that never occurs.
        values += [not values[0] if isinstance(values[0], bool) else values[0] + 1] * (len(values) == 1)
        table = [[row.get(value, Fraction(0)) for value in values] for row in rows]
        self.variables[node] = Variable(f"x{len(self.variables)}", values, parents, table)

    def _add_draw(self, draw: Draw) -> None:
        self._add(
            draw,
            draw.parameters,
            lambda known: masses_of(draw.family, [evaluate(it, known) for it in draw.parameters]),
        )

    def _variable(self, node: Node) -> Variable:
        if node not in self.variables:
            self._add(node, [node], lambda known: {evaluate(node, known): Fraction(1)})
        return self.variables[node]

    def _observe(self, condition: Node) -> None:
        subject, value = condition, Constant(True)
        if isinstance(condition, Apply) and condition.operator == "=":
            left, right = condition.operands
            if isinstance(left, Draw) and isinstance(right, Constant):
                subject, value = left, right
        variable = self._variable(subject)
        self.evidence[variable.name] = variable.values.index(value.value)

    def _weigh(self, weight: Node) -> None:
        """A weight on one variable is soft evidence. It is scaled to be at most 1."""
        draws = draws_in(weight)
        subject = draws[0] if len(draws) == 1 else weight
        variable = self._variable(subject)
        weights = [Fraction(evaluate(weight, {subject: value})) for value in variable.values]
        if variable.name in self.evidence or variable.name in self.likelihoods or min(weights) < 0:
            raise Declined("a weight is negative, or a variable has evidence twice")
        self.likelihoods[variable.name] = [it / max([Fraction(1), *weights]) for it in weights]

    @property
    def asks_all_that_is_hidden(self) -> bool:
        return len(self.asked) + len(self.evidence) == len(self.variables)

    @property
    def has_zeros(self) -> bool:
        return any(0 in row for variable in self.variables.values() for row in variable.rows)

    @property
    def greatest_weight(self) -> float:
        """A bound on the likelihood of the evidence, given the hidden variables."""
        observed = [it for it in self.variables.values() if it.name in self.evidence]
        return float(math.prod(max(row[self.evidence[it.name]] for row in it.rows) for it in observed))

    def text(self, states: Sequence[int]) -> str:
        return self.program.result_text(
            {node: it.values[int(state)] for (node, it), state in zip(self.asked.items(), states)}
        )

    def joint(self, masses: Mapping[States, Any]) -> Json:
        return _checked(masses.values()) or {
            "posterior": [_row(self.text(states), mass) for states, mass in masses.items()]
        }

    def marginals(self, masses: Mapping[str, Sequence[Any]]) -> Json:
        """From the masses of each variable that is asked about, by its name."""

        def marginal(name: str, variable: Variable) -> Json:
            rows = [_row(text_of(value), mass) for value, mass in zip(variable.values, masses[variable.name])]
            return {"name": name, "masses": rows}

        found = [
            marginal(name, self.asked[node])
            for name, node in self.program.marginals.items()
            if node in self.asked
        ]
        if not found:
            raise Declined("it gives only marginals, and no component of the result is one variable")
        return _checked(mass for name in self.names for mass in masses[name]) or {
            "posterior": None,
            "marginals": found,
        }


@dataclass(frozen=True)
class Estimate:
    mean: float
    error: float

    def __float__(self) -> float:
        return self.mean


def pooled(shares: Sequence[float]) -> Estimate:
    """From separate runs or stretches of a sampler. The error is doubled, since it is itself estimated."""
    return Estimate(statistics.fmean(shares), 2 * statistics.stdev(shares) / math.sqrt(len(shares)))


def _row(text: str, mass: Any) -> Json:
    error = {"error": mass.error} if isinstance(mass, Estimate) else {}
    return {"text": text, "probability": {"float": float(mass), **error}}


def _checked(masses: Any) -> Json | None:
    """JSON has no number for what is not finite."""
    if all(math.isfinite(float(mass)) for mass in masses):
        return None
    return {"error": {"kind": "undefined", "message": "a probability is NaN"}}


def doubles(fractions: Sequence[Fraction]) -> str:
    return "[" + ", ".join(map(str, fractions)) + "]"
