"""The tree of a program, read into a graph in which each value is one object."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Json = dict[str, Any]
Scalar = bool | int | Fraction


class Declined(Exception):
    """The system has no way to say this."""


@dataclass(frozen=True, eq=False)
class Constant:
    value: Scalar


@dataclass(frozen=True, eq=False)
class Draw:
    name: str
    family: str
    parameters: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Apply:
    """The operators are those of the tree, with `if` and `select`."""

    operator: str
    operands: tuple[Node, ...]
    type: str


Node = Constant | Draw | Apply

RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


def quotient(a: Scalar, b: Scalar) -> Scalar:
    return int(Fraction(a, b)) if isinstance(a, int) and isinstance(b, int) else Fraction(a) / b


EXACT: dict[str, Callable[..., Any]] = {
    **RELATIONS,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": quotient,
    "%": lambda a, b: a - b * int(Fraction(a) / b),
    "&&": operator.and_,
    "||": operator.or_,
    "not": operator.not_,
    "negate": operator.neg,
    "abs": abs,
    "min": min,
    "max": max,
    "float": Fraction,
    "int": int,
}


def evaluate(node: Node, known: dict[Node, Any]) -> Any:
    """The exact value, given those of the draws. `known` gains what is worked out."""
    if isinstance(node, Constant):
        return node.value
    if isinstance(node, Apply) and node not in known:
        first = evaluate(node.operands[0], known)
        if node.operator == "if":
            known[node] = evaluate(node.operands[1 if first else 2], known)
        elif node.operator == "select":
            known[node] = evaluate(dict(enumerate(node.operands[1:]))[first], known)
        elif node.operator in EXACT:
            known[node] = EXACT[node.operator](*(evaluate(operand, known) for operand in node.operands))
        else:
            raise Declined(f"the adapter does not work out `{node.operator}`")
    return known[node]


def draws_in(*nodes: Node) -> list[Draw]:
    """Those that these values are made of, in the order in which they are met."""
    seen: dict[Node, None] = {}
    waiting = list(reversed(nodes))
    while waiting:
        node = waiting.pop()
        if node not in seen:
            seen[node] = None
            waiting.extend(reversed(node.operands) if isinstance(node, Apply) else ())
    return [node for node in seen if isinstance(node, Draw)]


def constant_parameters(draw: Draw) -> list[Scalar]:
    if draws_in(*draw.parameters):
        raise Declined("a parameter is random")
    return [evaluate(parameter, {}) for parameter in draw.parameters]


def text_of(value: Scalar) -> str:
    """As Fun writes it."""
    if isinstance(value, Fraction):
        return f"{value.numerator}.0 / {value.denominator}.0"
    return str(value).lower()


def literal(value: Scalar) -> str:
    """As Python writes it, with a real as a double."""
    return repr(float(value) if isinstance(value, Fraction) else value)


class Program:
    """Branches are flattened: each draw is made in every run, and what a branch observes is guarded."""

    def __init__(self, tree: Json) -> None:
        self.draws: list[Draw] = []
        self.conditions: list[Node] = []
        self.weights: list[Node] = []
        self._names: dict[str, Node] = {}
        self._run(tree["body"], None)
        self._result: Json = tree["result"]
        self.scalars = self._scalars(self._result)
        # The components of the result that are one scalar each, by name.
        self.marginals = {
            it["name"]: self._node(it["value"]) for it in tree["marginals"] if "type" in it["value"]
        }

    def _node(self, expression: Json) -> Node:
        kind, base = expression["kind"], expression["type"]
        if kind == "constant":
            return Constant({"bool": bool, "int": int, "real": Fraction}[base](expression["value"]))
        if kind == "variable":
            return self._names[expression["name"]]
        if kind == "select":
            operands = [expression["index"], *expression["options"]]
        elif kind == "if":
            operands = [expression["condition"], expression["then"], expression["else"]]
        else:
            kind, operands = expression["operator"], expression["operands"]
        node = Apply(kind, tuple(map(self._node, operands)), base)
        if kind in EXACT and all(isinstance(operand, Constant) for operand in node.operands):
            return Constant(evaluate(node, {}))
        return node

    def _run(self, body: list[Json], guard: Node | None) -> None:
        def guarded(value: Node, otherwise: Scalar, base: str) -> Node:
            return value if guard is None else Apply("if", (guard, value, Constant(otherwise)), base)

        for statement in body:
            kind = statement["kind"]
            if kind == "let":
                self._names[statement["name"]] = self._node(statement["value"])
            elif kind == "sample":
                parameters = tuple(map(self._node, statement["parameters"]))
                self.draws.append(Draw(f"x{len(self.draws)}", statement["family"], parameters))
                self._names[statement["name"]] = self.draws[-1]
            elif kind == "score":
                self.weights.append(guarded(self._node(statement["value"]), Fraction(1), "real"))
            elif kind == "observe":
                subject, base = self._node(statement["value"]), statement["value"]["type"]
                if base == "real":
                    raise Declined("a real is observed")
                holds = subject if base == "bool" else Apply("=", (subject, Constant(0)), "bool")
                self.conditions.append(guarded(holds, True, "bool"))
            else:
                test = self._node(statement["condition"])
                self._run(statement["then"]["body"], guarded(test, False, "bool"))
                self._run(statement["else"]["body"], guarded(Apply("not", (test,), "bool"), False, "bool"))
                for target, *arms in zip(
                    statement["targets"], statement["then"]["results"], statement["else"]["results"]
                ):
                    self._names[target["name"]] = Apply("if", (test, *map(self._node, arms)), target["type"])

    def _scalars(self, structure: Json) -> list[Node]:
        if structure["kind"] == "sum":
            raise Declined("the result has constructors")
        if "type" in structure:
            return [self._node(structure)]
        return [scalar for part in structure.get("parts", []) for scalar in self._scalars(part)]

    def only_scalar(self) -> Node:
        if "type" not in self._result:
            raise Declined("the result is not one number or bool")
        return self.scalars[0]

    def result_text(self, values: Mapping[Node, Scalar]) -> str:
        """The result in Fun, given its scalars that are not constant."""
        scalars = iter(self.scalars)

        def written(structure: Json) -> str:
            if "type" in structure:
                return text_of(evaluate(next(scalars), dict(values)))
            parts = [written(part) for part in structure.get("parts", [])]
            return f"[|{'; '.join(parts)}|]" if structure["kind"] == "array" else f"({', '.join(parts)})"

        return written(self._result)
