"""SciPy: the random-variable classes of `scipy.stats`."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from chain_of_tree import (
    Base,
    Compared,
    Law,
    Mapped,
    Mixed,
    Ordered,
    Truncated,
    bool_posterior,
    closed_bounds,
    is_int,
    law_of,
)
from program_tree import Declined, Json, Program, literal
from scipy.stats import make_distribution  # noqa: F401
from serving import Plan, Question, Route, figure, serve

IMPORTS = "import numpy as np\nfrom scipy import stats\n\n"
FAMILIES = {
    "Normal": "stats.Normal(mu={0}, sigma={1})",
    "Gaussian": "stats.Normal(mu={0}, sigma={1} ** 0.5)",
    "GaussianFromMeanAndPrecision": "stats.Normal(mu={0}, sigma={1} ** -0.5)",
    "Uniform": "stats.Uniform(a={0}, b={1})",
    "Exponential": "(stats.make_distribution(stats.expon)() / {0})",
    "Gamma": "(stats.make_distribution(stats.gamma)(a={0}) * {1})",
    "GammaFromShapeAndRate": "(stats.make_distribution(stats.gamma)(a={0}) / {1})",
    "Beta": "stats.make_distribution(stats.beta)(a={0}, b={1})",
    "Laplace": "(stats.make_distribution(stats.laplace)() * {1} + {0})",
    "Logistic": "(stats.Logistic() * {1} + {0})",
    "Cauchy": "(stats.make_distribution(stats.cauchy)() * {1} + {0})",
    "StudentT": "(stats.make_distribution(stats.t)(df={0}) * {2} + {1})",
    "HalfNormal": "(stats.make_distribution(stats.halfnorm)() * {0})",
    "HalfCauchy": "(stats.make_distribution(stats.halfcauchy)() * {0})",
    "LogNormal": "(stats.make_distribution(stats.lognorm)(s={1}) * np.exp({0}))",
    "Weibull": "(stats.make_distribution(stats.weibull_min)(c={0}) * {1})",
    "Pareto": "(stats.make_distribution(stats.pareto)(b={0}) * {1})",
    "Binomial": "stats.Binomial(n={0}, p={1})",
    "Poisson": "stats.make_distribution(stats.poisson)(mu={0})",
    "DiscreteUniform": "stats.make_distribution(stats.randint)(low=0, high={0})",
    # SciPy's own geom counts the success too.
    "Geometric": "stats.make_distribution(stats.nbinom)(n=1, p={0})",
    "NegativeBinomial": "stats.make_distribution(stats.nbinom)(n={0}, p={1})",
    "Hypergeometric": "stats.make_distribution(stats.hypergeom)(M={0}, n={1}, N={2})",
}
DRAWS = 4000
# Moments may come from quadrature, for which SciPy promises no accuracy. They are wrong only beyond this share.
QUADRATURE_ERROR = 0.02


def variable(law: Law) -> str:
    if isinstance(law, Base) and law.family in FAMILIES:
        return FAMILIES[law.family].format(*map(literal, law.parameters))
    if isinstance(law, Mixed):
        weights = f"[{literal(law.share_of_first)}, {literal(1 - law.share_of_first)}]"
        return f"stats.Mixture([{variable(law.first)}, {variable(law.second)}], weights={weights})"
    if isinstance(law, Ordered):
        return f"stats.order_statistic({variable(law.inner)}, r={law.rank}, n={law.count})"
    if isinstance(law, Truncated):
        bounds = (
            f"{name}={literal(it)}" for name, it in zip(("lb", "ub"), closed_bounds(law)) if it is not None
        )
        return f"stats.truncate({variable(law.inner)}, {', '.join(bounds)})"
    if not isinstance(law, Mapped):
        raise Declined(
            f"it has no {law.family if isinstance(law, Base) else type(law).__name__.lower()} variable"
        )
    if law.constant is not None:
        operands = [
            variable(law.inner),
            literal(law.constant) if law.constant >= 0 else f"({literal(law.constant)})",
        ]
        return "(" + f" {law.operator} ".join(reversed(operands) if law.is_constant_first else operands) + ")"
    if law.operator not in ("negate", "abs", "exp", "log"):
        raise Declined(f"it has no `{law.operator}`")
    return (
        f"(-{variable(law.inner)})"
        if law.operator == "negate"
        else f"stats.{law.operator}({variable(law.inner)})"
    )


def chances(law: Compared) -> Route:
    """The probabilities of false and of true."""
    threshold = law.threshold
    if is_int(law.inner) and law.relation in ("<", ">="):
        threshold = math.ceil(threshold) - 1
    below, above, equal = (f"X.{function}({literal(threshold)})" for function in ("cdf", "ccdf", "pmf"))
    both = [f"1 - {equal}", equal] if law.relation in ("=", "<>") else [above, below]
    expression = ", ".join(reversed(both) if law.relation in (">", ">=", "<>") else both)
    return Route("cdf and ccdf", ("posterior",), lambda _: f"({expression})", read=bool_posterior)


def moment(answer: Any) -> Json:
    value, scale = map(float, answer)
    if not math.isfinite(value):
        return figure(value)
    return {"value": {"float": value, "error": QUADRATURE_ERROR * scale if math.isfinite(scale) else 0.0}}


def written(template: str) -> Callable[[Question], str]:
    return lambda question: template.format(at=literal(question.at), level=question.level)


def plan(program: Program, seed: int) -> Plan:
    law = law_of(program)
    if isinstance(law, Compared):
        return Plan(f"{IMPORTS}X = {variable(law.inner)}\n", [chances(law)])

    def moments_of_draws(answer: Any) -> Json:
        if not all(map(math.isfinite, answer)):
            raise Declined("the moments of its draws overflow")
        marginals = [
            {"name": name, "mean": float(answer[0]), "variance": float(answer[1])}
            for name in program.marginals
        ]
        return {"posterior": None, "marginals": marginals, "draws": DRAWS}

    draws = f"draws = X.sample({DRAWS}, rng=np.random.default_rng({seed}))\n"
    routes = [
        Route("mean", ("mean",), written("(X.mean(), X.standard_deviation())"), read=moment),
        Route("variance", ("variance",), written("(X.variance(),) * 2"), read=moment),
        Route(
            "mode", ("most-probable",), written("X.mode()"), read=lambda mode: {"value": f"{float(mode):g}"}
        ),
        Route("sample", ("posterior",), written("(draws.mean(), draws.var())"), draws, moments_of_draws),
        Route("cdf of an interval", ("cdf",), written("X.cdf(-np.inf, {at})")),
    ]
    for function, ask in [("pdf", "density"), ("pmf", "mass"), ("cdf", "cdf"), ("ccdf", "tail")]:
        routes.append(Route(function, (ask,), written(f"X.{function}({{at}})")))
        routes.append(Route(f"log{function}", (ask,), written(f"np.exp(X.log{function}({{at}}))")))
    for function, level in [("cdf", "{level!r}"), ("ccdf", "1 - {level!r}")]:
        routes.append(Route(f"i{function}", ("quantile",), written(f"X.i{function}({level})")))
        routes.append(Route(f"ilog{function}", ("quantile",), written(f"X.ilog{function}(np.log({level}))")))
    return Plan(f"{IMPORTS}X = {variable(law)}\n", routes)


if __name__ == "__main__":
    serve(plan, seconds=2.0)
