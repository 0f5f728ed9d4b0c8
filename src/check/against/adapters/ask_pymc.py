"""PyMC: the log-density, cdf and inverse cdf that it derives for a variable."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from typing import Any

# A C compiler would take seconds for each program. Rounding may differ without one, so the scripts say the same.
os.environ["PYTENSOR_FLAGS"] = "cxx=,linker=py"

import pymc  # noqa: F401
from chain_of_tree import (
    Base,
    Censored,
    Compared,
    Kinked,
    Law,
    Mapped,
    Mixed,
    Ordered,
    Point,
    Truncated,
    bool_posterior,
    closed_bounds,
    has_atoms,
    has_density,
    is_int,
    law_of,
)
from program_tree import Declined, Json, Program, Scalar, literal
from serving import Plan, Question, Route, figure, on_support, serve

IMPORTS = f'import os\n\nos.environ["PYTENSOR_FLAGS"] = "{os.environ["PYTENSOR_FLAGS"]}"\n\n'
IMPORTS += "import numpy as np\nimport pymc as pm\nimport pytensor\nimport pytensor.tensor as pt\n\n"
FAMILIES = {
    "Normal": "Normal.dist(mu={0}, sigma={1}",
    "Gaussian": "Normal.dist(mu={0}, sigma={1} ** 0.5",
    "GaussianFromMeanAndPrecision": "Normal.dist(mu={0}, tau={1}",
    "Uniform": "Uniform.dist(lower={0}, upper={1}",
    "Exponential": "Exponential.dist(lam={0}",
    "Gamma": "Gamma.dist(alpha={0}, beta=1 / {1}",
    "GammaFromShapeAndRate": "Gamma.dist(alpha={0}, beta={1}",
    "Beta": "Beta.dist(alpha={0}, beta={1}",
    "Laplace": "Laplace.dist(mu={0}, b={1}",
    "Logistic": "Logistic.dist(mu={0}, s={1}",
    "Cauchy": "Cauchy.dist(alpha={0}, beta={1}",
    "StudentT": "StudentT.dist(nu={0}, mu={1}, sigma={2}",
    "HalfNormal": "HalfNormal.dist(sigma={0}",
    "HalfCauchy": "HalfCauchy.dist(beta={0}",
    "LogNormal": "LogNormal.dist(mu={0}, sigma={1}",
    "Weibull": "Weibull.dist(alpha={0}, beta={1}",
    "Pareto": "Pareto.dist(alpha={0}, m={1}",
    "Bernoulli": "Bernoulli.dist(p={0}",
    "Binomial": "Binomial.dist(n={0}, p={1}",
    "Poisson": "Poisson.dist(mu={0}",
    "DiscreteUniform": "DiscreteUniform.dist(lower=0, upper={0} - 1",
    # PyMC's own Geometric counts the success too.
    "Geometric": "NegativeBinomial.dist(n=1, p={0}",
    "NegativeBinomial": "NegativeBinomial.dist(n={0}, p={1}",
    "Hypergeometric": "HyperGeometric.dist(N={0}, k={1}, n={2}",
}
RELATIONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq", "<>": "neq"}


class Writer:
    """Writes a variable with tensor operations where it can, or else with PyMC's classes where it can."""

    def __init__(self, prefers_classes: bool) -> None:
        self.prefers_classes = prefers_classes

    def distribution(self, law: Law, size: str) -> str:
        """The classes take nothing but distributions."""
        if (
            isinstance(law, (Base, Point, Truncated, Mixed))
            or isinstance(law, Censored)
            and self.prefers_classes
        ):
            return self.variable(law, size)
        dtype = ', dtype="int64"' if is_int(law) else ""
        return f"pm.CustomDist.dist(dist=lambda size: {self.variable(law, ', size=size')}{dtype}{size})"

    def variable(self, law: Law, size: str = "") -> str:
        def bound(value: Scalar | None, otherwise: str) -> str:
            return otherwise if value is None else literal(value)

        if isinstance(law, Base):
            if law.family not in FAMILIES:
                raise Declined(f"the adapter does not write {law.family}")
            return f"pm.{FAMILIES[law.family].format(*map(literal, law.parameters))}{size})"
        if isinstance(law, Point):
            return f"pm.DiracDelta.dist({literal(law.value)}{size})"
        if isinstance(law, Mixed):
            if has_atoms(law) and has_density(law):
                raise Declined("it cannot mix atoms with densities")
            weights = f"[{literal(law.share_of_first)}, {literal(1 - law.share_of_first)}]"
            return f"pm.Mixture.dist({weights}, [{self.distribution(law.first, '')}, {self.distribution(law.second, '')}]{size})"
        if isinstance(law, Ordered):
            if 1 < law.rank < law.count or size:
                raise Declined("it has only the least and the greatest of a vector")
            return (
                f"pt.{'min' if law.rank == 1 else 'max'}({self.variable(law.inner, f', size={law.count}')})"
            )
        if isinstance(law, Truncated) or isinstance(law, Censored) and self.prefers_classes:
            lower, upper = closed_bounds(law) if isinstance(law, Truncated) else (law.lower, law.upper)
            bounds = f"lower={bound(lower, 'None')}, upper={bound(upper, 'None')}"
            return f"pm.{type(law).__name__}.dist({self.distribution(law.inner, '')}, {bounds}{size})"
        inner = self.variable(law.inner, size)
        if isinstance(law, Censored):
            # A side that has no bound takes the variable itself.
            return f"(lambda x: pt.clip(x, {bound(law.lower, 'x')}, {bound(law.upper, 'x')}))({inner})"
        if isinstance(law, Compared):
            return f"pt.{RELATIONS[law.relation]}({inner}, {literal(law.threshold)})"
        if isinstance(law, Kinked):
            return f"(lambda x: pt.switch(x > 0, x, {literal(law.slope)} * x))({inner})"
        return mapped(law, inner)


def mapped(law: Mapped, inner: str) -> str:
    if law.constant is None:
        return f"(-{inner})" if law.operator == "negate" else f"pt.{law.operator}({inner})"
    operands = [inner, literal(law.constant) if law.constant >= 0 else f"({literal(law.constant)})"]
    return "(" + f" {law.operator} ".join(reversed(operands) if law.is_constant_first else operands) + ")"


def compiled(function: str, variable: str) -> str:
    value = "pt.dscalar()" if function == "icdf" else f"{variable}.type()"
    return (
        f"value = {value}\n{function} = pytensor.function([value], pm.{function}({variable}, value), "
        'on_unused_input="ignore", allow_input_downcast=True)\n'
    )


def at_point(function: str, law: Law) -> Callable[[Question], str]:
    def expression(question: Question) -> str:
        if is_int(law) and question.at != math.floor(question.at):
            raise Declined("an int variable has no value between ints")
        return f"np.exp({function}({literal(int(question.at) if is_int(law) else question.at)}))"

    return expression


def reading(law: Law) -> Callable[[Any], Json]:
    """PyMC takes it that a value of a discrete variable is on its lattice."""
    return figure if has_density(law) or is_int(law) else on_support(figure)


def routes(law: Law, text: str, suffix: str) -> list[Route]:
    def route(function: str, asks: tuple[str, ...], expression: Callable[[Question], str]) -> Route:
        return Route(
            function + suffix,
            asks,
            expression,
            f"x = {text}\n{compiled(function, 'x')}",
            reading(law) if function == "logp" else figure,
        )

    if isinstance(law, Compared) or isinstance(law, Base) and law.family == "Bernoulli":
        preparation = f"x = {text}\n{compiled('logp', 'x')}"
        return [
            Route(
                "logp" + suffix,
                ("posterior",),
                lambda _: "np.exp([logp(False), logp(True)])",
                preparation,
                bool_posterior,
            )
        ]
    return [
        route("logp", ("mass", "density"), at_point("logp", law)),
        route("logcdf", ("cdf",), at_point("logcdf", law)),
        route("logccdf", ("tail",), at_point("logccdf", law)),
        route("icdf", ("quantile",), lambda question: f"icdf({question.level!r})"),
    ]


def by_switch(law: Mixed) -> Route:
    """The density given the coin, summed over the coin."""
    first, second = (Writer(False).variable(part) for part in (law.first, law.second))
    preparation = (
        f"coin = pm.Bernoulli.dist({literal(law.share_of_first)})\nx = pt.switch(coin, {first}, {second})\n"
        "side, value = coin.type(), x.type()\n"
        "terms = pm.logprob.conditional_logp({coin: side, x: value})\n"
        "joint = pytensor.function([side, value], sum(terms.values()), allow_input_downcast=True)\n"
        "logp = lambda at: np.logaddexp(joint(0, at), joint(1, at))\n"
    )
    return Route("conditional_logp", ("mass", "density"), at_point("logp", law), preparation, reading(law))


def plan(program: Program, _seed: int) -> Plan:
    law = law_of(program)
    plain, with_classes = (Writer(prefers_classes).variable(law) for prefers_classes in (False, True))
    others = routes(law, with_classes, " of Censored") if with_classes != plain else []
    return Plan(
        IMPORTS, routes(law, plain, "") + others + ([by_switch(law)] if isinstance(law, Mixed) else [])
    )


if __name__ == "__main__":
    serve(plan, seconds=10.0)
