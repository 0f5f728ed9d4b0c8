"""SymPy: `P`, `E`, `variance`, `cdf`, `density` and `quantile` of `sympy.stats`, with conditions."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import sympy
from chain_of_tree import bool_posterior
from program_tree import (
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
)
from serving import Plan, Question, Route, figure, on_support, serve
from sympy import stats

IMPORTS = "import sympy as sp\nfrom sympy import Rational, stats\n\n"
# Releases differ on whether the parameter is the chance of a success or of a failure.
COUNTS_FAILURES = stats.density(stats.NegativeBinomial("probe", 1, sympy.Rational(1, 4)))(
    0
) == sympy.Rational(1, 4)
FAMILIES = {
    "Normal": "stats.Normal({name}, {0}, {1})",
    "Gaussian": "stats.Normal({name}, {0}, sp.sqrt({1}))",
    "GaussianFromMeanAndPrecision": "stats.Normal({name}, {0}, 1 / sp.sqrt({1}))",
    "Uniform": "stats.Uniform({name}, {0}, {1})",
    "Exponential": "stats.Exponential({name}, {0})",
    "Gamma": "stats.Gamma({name}, {0}, {1})",
    "GammaFromShapeAndRate": "stats.Gamma({name}, {0}, 1 / sp.S({1}))",
    "Beta": "stats.Beta({name}, {0}, {1})",
    "Laplace": "stats.Laplace({name}, {0}, {1})",
    "Logistic": "stats.Logistic({name}, {0}, {1})",
    "Cauchy": "stats.Cauchy({name}, {0}, {1})",
    "StudentT": "stats.StudentT({name}, {0}) * {2} + {1}",
    "HalfNormal": "sp.Abs(stats.Normal({name}, 0, {0}))",
    "HalfCauchy": "sp.Abs(stats.Cauchy({name}, 0, {0}))",
    "LogNormal": "stats.LogNormal({name}, {0}, {1})",
    "Weibull": "stats.Weibull({name}, {1}, {0})",
    "Pareto": "stats.Pareto({name}, {1}, {0})",
    "Bernoulli": "sp.Eq(stats.Bernoulli({name}, {0}), 1)",
    "Binomial": "stats.Binomial({name}, {0}, {1})",
    "Poisson": "stats.Poisson({name}, {0})",
    "DiscreteUniform": "stats.DiscreteUniform({name}, list(range({0})))",
    "Geometric": "stats.Geometric({name}, {0}) - 1",
    "NegativeBinomial": "stats.NegativeBinomial({name}, {0}, " + ("{1})" if COUNTS_FAILURES else "1 - {1})"),
    "Hypergeometric": "stats.Hypergeometric({name}, {0}, {1}, {2})",
}
OPERATORS = {
    **{symbol: f"({{}} {symbol} {{}})" for symbol in ("+", "-", "*", "/", "**", "<", "<=", ">", ">=")},
    **{name: f"sp.{name}({{}})" for name in ("exp", "log", "sqrt", "tanh", "sin", "cos", "atan", "floor")},
    "pown": "({} ** {})",
    "negate": "(-{})",
    "float": "{}",
    "=": "sp.Eq({}, {})",
    "<>": "sp.Ne({}, {})",
    "&&": "sp.And({}, {})",
    "||": "sp.Or({}, {})",
    "not": "sp.Not({})",
    "abs": "sp.Abs({})",
    "ceil": "sp.ceiling({})",
    "min": "sp.Min({}, {})",
    "max": "sp.Max({}, {})",
    "if": "sp.Piecewise(({1}, {0}), ({2}, True))",
}
LONGEST = 2000


def number(value: Scalar) -> str:
    if isinstance(value, Fraction) and value.denominator > 1:
        return f"Rational({value.numerator}, {value.denominator})"
    return str(value) if value >= 0 else f"({value})"


def written(node: Node) -> str:
    if isinstance(node, Constant):
        return number(node.value)
    if isinstance(node, Draw):
        return node.name
    if node.operator not in OPERATORS or (node.operator, node.type) == ("/", "int"):
        raise Declined(f"the adapter does not write `{node.operator}`")
    text = OPERATORS[node.operator].format(*map(written, node.operands))
    if len(text) > LONGEST:
        raise Declined("the expression is too long")
    return text


def definition(draw: Draw) -> str:
    if draw.family not in FAMILIES:
        raise Declined(f"the adapter does not write {draw.family}")
    return f"{draw.name} = {FAMILIES[draw.family].format(*map(number, constant_parameters(draw)), name=repr(draw.name))}\n"


def to_float(answer: Any) -> float:
    """An integral or a sum that is left standing is no answer."""
    if isinstance(answer, sympy.FiniteSet) and len(answer) == 1:
        (answer,) = answer
    answer = sympy.sympify(answer)
    if (
        not isinstance(answer, sympy.Expr)
        or answer.free_symbols
        or answer.has(sympy.Integral, sympy.Sum, sympy.Derivative)
    ):
        raise Declined("it leaves the answer unevaluated")
    if answer.has(sympy.nan, sympy.zoo):
        return math.nan
    value = complex(sympy.N(answer, 30, strict=True))
    return value.real if abs(value.imag) <= 1e-12 * max(1.0, abs(value.real)) else math.nan


def read(answer: Any) -> Json:
    return figure(to_float(answer))


def is_bool(node: Node) -> bool:
    return (
        node.type == "bool"
        if isinstance(node, Apply)
        else isinstance(node, Draw) and node.family == "Bernoulli"
    )


def plan(program: Program, _seed: int) -> Plan:
    result = program.only_scalar()
    if program.weights or not draws_in(result):
        raise Declined("it has no weights" if program.weights else "the result is not random")
    start = (
        IMPORTS + "".join(map(definition, draws_in(result, *program.conditions))) + f"X = {written(result)}\n"
    )
    given = ", given" if program.conditions else ""
    start += f"given = sp.And({', '.join(map(written, program.conditions))})\n" if given else ""
    if is_bool(result):
        both = f"(stats.P(sp.Not(X){given}), stats.P(X{given}))"
        return Plan(
            start,
            [
                Route(
                    "P",
                    ("posterior",),
                    lambda _: both,
                    read=lambda it: bool_posterior(list(map(to_float, it))),
                )
            ],
        )

    def route(name: str, ask: str, template: str, preparation: str = "") -> Route:
        def expression(question: Question) -> str:
            return template.format(at=number(question.at), level=question.level, given=given)

        return Route(name, (ask,), expression, preparation, read)

    def function(name: str) -> str:
        """That of a finite variable is a table."""
        return f"found = stats.{name}(X{given})\n{name} = found.__getitem__ if isinstance(found, dict) else found\n"

    routes = [
        route("E", "mean", "stats.E(X{given})"),
        route("variance", "variance", "stats.variance(X{given})"),
        route("P(X <= t)", "cdf", "stats.P(X <= {at}{given})"),
        route("P(X > t)", "tail", "stats.P(X > {at}{given})"),
        route("P(X = t)", "mass", "stats.P(sp.Eq(X, {at}){given})"),
        route("cdf", "cdf", "cdf({at})", function("cdf")),
        Route(
            "density",
            ("density", "mass"),
            lambda it: f"density({number(it.at)})",
            function("density"),
            on_support(read),
        ),
    ]
    if not given:
        routes.append(route("quantile", "quantile", "quantile({level!r})", "quantile = stats.quantile(X)\n"))
    return Plan(start, routes)


if __name__ == "__main__":
    serve(plan, seconds=0.6)
