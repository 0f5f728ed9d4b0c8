"""The same models in PyMC, non-centred where its users would write them so."""

from typing import Any

import pymc as pm

from .simulate import Table


def vague(name: str) -> Any:
    return pm.Gamma(name, 0.001, 0.001)


def standard(name: str, count: int) -> Any:
    return pm.Normal(name, shape=count)


def linear_gaussian(model: str, data: Table) -> None:
    if model == "dugongs":
        rest = pm.Normal("beta", 0, 1000, initval=1) * pm.Uniform("gamma", 0.5, 1, initval=0.9) ** data["age"]
        mean, observed = pm.Normal("alpha", 0, 1000, initval=1) - rest, data["size"]
    elif model == "kidiq":
        mean, observed = pm.Normal("intercept", 0, 1000) + pm.Normal("slope", 0, 1000) * data["x"], data["y"]
    elif model == "nile-ar1":
        mean, observed = pm.Normal("drift", 0, 1000) + pm.Normal("memory", 0, 1) * data["before"], data["flow"]
    else:
        a = pm.Normal("a", pm.Normal("size", 0, 1000), tau=vague("of_sizes"), shape=30)
        b = pm.Normal("b", pm.Normal("growth", 0, 1000), tau=vague("of_growths"), shape=30)
        mean, observed = a[data["rat"]] + b[data["rat"]] * data["day"], data["weight"]
    pm.Normal("y", mean, tau=vague("precision"), observed=observed)


def build(model: str, data: Table) -> Any:
    with pm.Model() as built:
        if model == "beetles":
            odds = pm.Normal("alpha", 0, 100) + pm.Normal("beta", 0, 100) * data["dose"]
            pm.Binomial("y", data["exposed"], logit_p=odds, observed=data["killed"])
        elif model == "radon":
            intercept = pm.Normal("level", 0, 10) + pm.HalfNormal("between", 1) * standard("z", 85)
            pm.Deterministic("first", intercept[0])
            pm.Deterministic("second", intercept[1])
            mean = intercept[data["group"]] + pm.Normal("slope", 0, 10) * data["upstairs"]
            pm.Normal("y", mean, pm.HalfNormal("within", 1), observed=data["y"])
        elif model == "robust-t":
            b = pm.Normal("b", 0, 100, shape=4)
            mean = b[0] + b[1] * data["u"] + b[2] * data["v"] + b[3] * data["w"]
            pm.StudentT("y", 4, mu=mean, sigma=pm.Uniform("scale", 0, 20), observed=data["y"])
        elif model == "schools-centred":
            effect = pm.Deterministic("effect", pm.Normal("level", 0, 5) + pm.HalfCauchy("spread", 5) * standard("z", 8))
            pm.Normal("y", effect, data["noise"], observed=data["y"])
        elif model == "seeds":
            b, u, v = pm.Normal("b", 0, 1000, shape=4), data["u"], data["v"]
            odds = b[0] + b[1] * u + b[2] * v + b[3] * u * v + standard("z", 21) * vague("precision") ** -0.5
            pm.Binomial("y", data["sown"], logit_p=odds, observed=data["sprouted"])
        elif model == "wells-logit":
            b = pm.Normal("b", 0, 2.5, shape=3)
            pm.Bernoulli("y", logit_p=b[0] + b[1] * data["u"] + b[2] * data["v"], observed=data["y"])
        else:
            linear_gaussian(model, data)
    return built
