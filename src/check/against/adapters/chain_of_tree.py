"""A program as one distribution that is built from others, as PyMC and SciPy build theirs."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from program_tree import (
    RELATIONS,
    Apply,
    Constant,
    Declined,
    Draw,
    Json,
    Node,
    Program,
    Scalar,
    constant_parameters,
    draws_in,
    evaluate,
)

COUNTS = {
    "Binomial",
    "Poisson",
    "DiscreteUniform",
    "Geometric",
    "NegativeBinomial",
    "Hypergeometric",
    "Categorical",
}
FUNCTIONS = {"negate", "abs", "exp", "log", "sqrt", "tanh", "floor", "ceil", "round"}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "<>": "<>"}
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
MOST_ORDERED = 4


@dataclass(frozen=True)
class Base:
    family: str
    parameters: list[Scalar]


@dataclass(frozen=True)
class Point:
    value: Scalar


@dataclass(frozen=True)
class Mapped:
    """A function of one variable, or an operator between it and a constant."""

    inner: Law
    operator: str
    constant: Scalar | None = None
    is_constant_first: bool = False


@dataclass(frozen=True)
class Censored:
    inner: Law
    lower: Scalar | None
    upper: Scalar | None


@dataclass(frozen=True)
class Compared:
    inner: Law
    relation: str
    threshold: Scalar


@dataclass(frozen=True)
class Truncated:
    inner: Law
    relation: str
    threshold: Scalar


@dataclass(frozen=True)
class Kinked:
    """The variable where it is positive, and a multiple of it elsewhere."""

    inner: Law
    slope: Scalar


@dataclass(frozen=True)
class Mixed:
    share_of_first: Scalar
    first: Law
    second: Law


@dataclass(frozen=True)
class Ordered:
    """The one of this rank, from 1, among so many like draws."""

    inner: Base
    rank: int
    count: int


Law = Base | Point | Mapped | Censored | Compared | Truncated | Kinked | Mixed | Ordered


def is_int(law: Law) -> bool:
    """Whether it is made from counts by steps that have only ints in them."""
    if isinstance(law, Base):
        return law.family in COUNTS
    if isinstance(law, Point):
        return isinstance(law.value, int)
    if isinstance(law, Mixed):
        return is_int(law.first) and is_int(law.second)
    if isinstance(law, Mapped):
        keeps = law.operator in ("negate", "abs") or isinstance(law.constant, int)
    elif isinstance(law, Censored):
        keeps = not isinstance(law.lower, Fraction) and not isinstance(law.upper, Fraction)
    else:
        keeps = isinstance(law, (Truncated, Ordered))
    return keeps and is_int(law.inner)


def has_atoms(law: Law) -> bool:
    if isinstance(law, Mixed):
        return has_atoms(law.first) or has_atoms(law.second)
    return (
        not has_density(law)
        or not isinstance(law, (Base, Point))
        and (isinstance(law, Censored) or has_atoms(law.inner))
    )


def has_density(law: Law) -> bool:
    if isinstance(law, Base):
        return law.family not in COUNTS and law.family != "Bernoulli"
    if isinstance(law, Mixed):
        return has_density(law.first) or has_density(law.second)
    if (
        isinstance(law, (Point, Compared))
        or isinstance(law, Mapped)
        and law.operator in ("floor", "ceil", "round")
    ):
        return False
    return has_density(law.inner)


def closed_bounds(law: Truncated) -> tuple[Scalar | None, Scalar | None]:
    """The least and the greatest value that it lets through."""
    bound, keeps_above = law.threshold, law.relation in (">", ">=")
    if has_atoms(law.inner) and not is_int(law.inner):
        raise Declined("it does not say whether an atom at a bound is kept")
    if is_int(law.inner) and bound == math.floor(bound):
        bound = int(bound) + {">": 1, "<": -1}.get(law.relation, 0)
    return (bound, None) if keeps_above else (None, bound)


def bool_posterior(chances: Any) -> Json:
    """From the probabilities of false and of true."""
    if not all(0 <= float(chance) + 1e-9 < math.inf for chance in chances):
        return {
            "error": {
                "kind": "undefined",
                "message": f"the probabilities are {[float(it) for it in chances]}",
            }
        }
    return {
        "posterior": [
            {"text": text, "probability": float(it)} for text, it in zip(("false", "true"), chances)
        ]
    }


@dataclass(frozen=True, order=True)
class Rank:
    """A draw of which only its order among the others can be used."""

    place: int

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rank):
            raise TypeError
        return self.place == other.place


def ordered(node: Node) -> Ordered | None:
    draws = draws_in(node)
    laws = [Base(draw.family, constant_parameters(draw)) for draw in draws]
    if (
        not 2 <= len(draws) <= MOST_ORDERED
        or any(law != laws[0] for law in laws)
        or laws[0].family == "Bernoulli"
    ):
        return None
    ranks = set(range(len(draws)))
    for places in itertools.product(map(Rank, range(len(draws))), repeat=len(draws)):
        try:
            found = evaluate(node, dict(zip(draws, places)))
            ranks = {rank for rank in ranks if sorted(places)[rank] == found}
        except (TypeError, Declined):
            return None
    return Ordered(laws[0], min(ranks) + 1, len(draws)) if ranks else None


def without_float(node: Node) -> Node:
    return without_float(node.operands[0]) if isinstance(node, Apply) and node.operator == "float" else node


def with_constant(node: Node) -> tuple[str, Node, Scalar, bool] | None:
    """An operator, its random operand, its constant one, and whether that comes first."""
    if isinstance(node, Apply) and len(node.operands) == 2:
        for position, operand in enumerate(node.operands):
            if isinstance(operand, Constant):
                return node.operator, without_float(node.operands[1 - position]), operand.value, position == 0
    return None


def comparison(node: Node) -> tuple[Node, str, Scalar] | None:
    parts = with_constant(node)
    if parts is None or parts[0] not in RELATIONS or isinstance(parts[2], bool):
        return None
    relation, subject, threshold, is_mirrored = parts
    return subject, MIRRORED[relation] if is_mirrored else relation, threshold


class Reader:
    """Each draw must reach the result by one path, or else the parts are not independent."""

    def __init__(self, program: Program) -> None:
        self.used: set[Draw] = set()
        self.bounds: dict[Node, list[tuple[str, Scalar]]] = {}
        for condition in program.conditions:
            self.truncate(condition, True)

    def truncate(self, condition: Node, holds: bool) -> None:
        operator = condition.operator if isinstance(condition, Apply) else None
        if isinstance(condition, Apply) and operator in ("not", "&&" if holds else "||"):
            for part in condition.operands:
                self.truncate(part, holds != (operator == "not"))
            return
        test = comparison(condition)
        if test is None or test[1] not in OPPOSITE:
            raise Declined("an observation is no truncation")
        self.bounds.setdefault(test[0], []).append((test[1] if holds else OPPOSITE[test[1]], test[2]))

    def use(self, *draws: Draw) -> None:
        if self.used.intersection(draws):
            raise Declined("a sample is used twice")
        self.used.update(draws)

    def law(self, node: Node) -> Law:
        node = without_float(node)
        law = self.untruncated(node)
        for relation, threshold in self.bounds.pop(node, []):
            law = Truncated(law, relation, threshold)
        return law

    def untruncated(self, node: Node) -> Law:
        if isinstance(node, Constant):
            return Point(node.value)
        if isinstance(node, Draw):
            self.use(node)
            return Base(node.family, constant_parameters(node))
        if node.operator in FUNCTIONS:
            return Mapped(self.law(node.operands[0]), node.operator)
        if test := comparison(node):
            return Compared(self.law(test[0]), test[1], test[2])
        if parts := with_constant(node):
            return self.beside_constant(node, *parts)
        if statistic := ordered(node):
            self.use(*draws_in(node))
            return statistic
        if node.operator == "if":
            return self.chosen(*node.operands)
        raise Declined(f"it has no distribution for this use of `{node.operator}`")

    def beside_constant(
        self, node: Apply, operator: str, subject: Node, constant: Scalar, is_first: bool
    ) -> Law:
        inner = self.law(subject)
        if (
            operator == "min"
            and isinstance(inner, Censored)
            and inner.upper is None
            and constant > (inner.lower or 0)
        ):
            return Censored(inner.inner, inner.lower, constant)
        if operator in ("min", "max"):
            return Censored(inner, None, constant) if operator == "min" else Censored(inner, constant, None)
        scales = operator in ("*", "pown", "**") or operator == "/" and node.type == "real"
        if operator in ("+", "-") or scales and constant != 0:
            return Mapped(inner, "**" if operator == "pown" else operator, constant, is_first)
        raise Declined(f"it has no distribution for this use of `{operator}`")

    def chosen(self, test: Node, first: Node, second: Node) -> Law:
        if isinstance(test, Draw):
            self.use(test)
            return Mixed(constant_parameters(test)[0], self.law(first), self.law(second))
        scaled = with_constant(second)
        if comparison(test) == (first, ">", 0) and scaled and scaled[:2] == ("*", first):
            return Kinked(self.law(first), scaled[2])
        raise Declined("a branch is on no coin")


def law_of(program: Program) -> Law:
    reader = Reader(program)
    law = reader.law(program.only_scalar())
    if reader.bounds or program.weights:
        raise Declined("an observation is no truncation")
    return law
