#!/usr/bin/env python3
"""Writes table.txt, against which the families are tested. It needs mpmath.

Densities come from their textbook formulas in long floats. The tails of a Gamma or a Beta come from quadrature, so
they share no method with the code under test. A line is one of

    point FAMILY PARAMETERS... | X LN_DENSITY LN_MASS_AT_OR_BELOW LN_MASS_ABOVE
    moments FAMILY PARAMETERS... | MEAN VARIANCE THIRD_RAW_MOMENT
"""
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from mpmath import exp, inf, log, log1p, loggamma, mp, mpf, ncdf, nstr, pi, quad, sqrt

mp.dps = 45
SCALES = [1e-6, 0.01, 0.5, 1.0, 7.5, 300.0, 9e5, 2e6, 1e9]
SCORES = [-300, -30, -4, -0.7, 0, 1e-3, 1, 6, 40, 2000]
Tails = tuple[mpf, mpf]


@dataclass
class Member:
    """One distribution of a family, with the points at which it is tested."""

    name: str
    parameters: list[float]
    ln_density: Callable[[mpf], mpf]
    tails: Callable[[mpf], Tails]
    mean: mpf
    variance: mpf
    third_central: mpf
    points: list[float]


def with_complement(ln_mass: mpf) -> Tails:
    return ln_mass, log1p(-exp(ln_mass))


def ln_tail(ln_density: Callable[[mpf], mpf], start: mpf, direction: int) -> mpf:
    """The mass of a log-concave density from a point on, away from its mode."""
    top, step = ln_density(start), mpf(2) ** -60
    while ln_density(start + direction * step) > top - 0.5 and step < 0.5:
        step *= 2
    cuts = [mpf(0), step]
    while ln_density(start + direction * cuts[-1]) > top - 70:
        cuts.append(2 * cuts[-1])
    height = lambda t: exp(ln_density(start + direction * t * step) - top)
    return top + log(step * quad(height, [cut / step for cut in cuts], method="gauss-legendre", maxdegree=4))


def tails_by_quadrature(ln_density: Callable[[mpf], mpf], mode: mpf, at: mpf) -> Tails:
    if at <= mode:
        return with_complement(ln_tail(ln_density, at, -1))
    return with_complement(ln_tail(ln_density, at, 1))[::-1]


def gamma_tails(shape: mpf, z: mpf) -> Tails:
    """By the density of the logarithm."""
    scale = loggamma(shape)
    return tails_by_quadrature(lambda u: shape * u - exp(u) - scale, log(shape), log(z))


def ln_beta(a: mpf, b: mpf) -> mpf:
    return loggamma(a) + loggamma(b) - loggamma(a + b)


def beta_tails(a: mpf, b: mpf, x: mpf) -> Tails:
    """By the density of the log-odds."""
    scale = ln_beta(a, b)
    return tails_by_quadrature(lambda u: a * u - (a + b) * log1p(exp(u)) - scale, log(a / b), log(x / (1 - x)))


def around(mean: mpf, variance: mpf) -> list[float]:
    return [float(mean + score * sqrt(variance)) for score in SCORES]


def counts(mean: mpf, variance: mpf, end: float) -> list[float]:
    return [float(k) for k in [0, 1, 3, 50, *map(math.floor, around(mean, variance))] if 0 <= k < end]


def gamma(name: str, parameters: list[float], shape: mpf, rate: mpf) -> Member:
    mean, variance = shape / rate, shape / rate**2
    points = [x for x in [1e-305, 1e-28, float(0.9 / rate), float(50 / rate), *around(mean, variance)] if x > 0]
    ln_density = lambda x: shape * log(rate) + (shape - 1) * log(x) - rate * x - loggamma(shape)
    tails = lambda x: gamma_tails(shape, rate * x)
    return Member(name, parameters, ln_density, tails, mean, variance, 2 * shape / rate**3, points)


def beta(a: mpf, b: mpf) -> Member:
    mean, variance = a / (a + b), a * b / ((a + b) ** 2 * (a + b + 1))
    points = [x for x in [1e-300, 0.3, 1 - 1e-15, *around(mean, variance)[1::2]] if 0 < x < 1]
    ln_density = lambda x: (a - 1) * log(x) + (b - 1) * log1p(-x) - ln_beta(a, b)
    third = 2 * variance * (b - a) / ((a + b) * (a + b + 2))
    tails = lambda x: beta_tails(a, b, x)
    return Member("Beta", [float(a), float(b)], ln_density, tails, mean, variance, third, points)


def gaussian(name: str, mean: mpf, spread: float, variance: mpf) -> Member:
    ln_density = lambda x: -((x - mean) ** 2) / (2 * variance) - log(2 * pi * variance) / 2
    tails = lambda x: with_complement(log(ncdf(-abs(x - mean) / sqrt(variance))))[:: 1 if x < mean else -1]
    points = around(mean, variance)
    return Member(name, [float(mean), spread], ln_density, tails, mean, variance, mpf(0), points)


def poisson(rate: mpf) -> Member:
    ln_mass = lambda k: k * log(rate) - rate - loggamma(k + 1)
    tails = lambda k: gamma_tails(k + 1, rate)[::-1]
    return Member("Poisson", [float(rate)], ln_mass, tails, rate, rate, rate, counts(rate, rate, inf))


def binomial(n: mpf, p: mpf) -> Member:
    ln_mass = lambda k: k * log(p) + (n - k) * log1p(-p) - log(n + 1) - ln_beta(k + 1, n - k + 1)
    tails = lambda k: beta_tails(k + 1, n - k, p)[::-1]
    mean, variance = n * p, n * p * (1 - p)
    points = counts(mean, variance, n)
    return Member("Binomial", [float(n), float(p)], ln_mass, tails, mean, variance, variance * (1 - 2 * p), points)


def geometric(p: mpf) -> Member:
    mean, variance = (1 - p) / p, (1 - p) / p**2
    ln_mass = lambda k: log(p) + k * log1p(-p)
    tails = lambda k: with_complement((k + 1) * log1p(-p))[::-1]
    third = variance * (2 - p) / p
    return Member("Geometric", [float(p)], ln_mass, tails, mean, variance, third, counts(mean, variance, inf))


def uniform(a: mpf, b: mpf) -> Member:
    points = [float(a + share * (b - a)) for share in [1e-6, 0.4, 1 - 1e-6]]
    tails = lambda x: with_complement(log((x - a) / (b - a)))
    moments = (a + b) / 2, (b - a) ** 2 / 12, mpf(0)
    return Member("Uniform", [float(a), float(b)], lambda _: -log(b - a), tails, *moments, points)


def discrete_uniform(m: mpf) -> Member:
    points = [float(k) for k in [0, int(m) // 3, m - 2] if k < 2**53]
    tails = lambda k: with_complement(log((k + 1) / m))
    moments = (m - 1) / 2, (m * m - 1) / 12, mpf(0)
    return Member("DiscreteUniform", [float(m)], lambda _: -log(m), tails, *moments, points)


def finite(name: str, parameters: list[float], weights: list[mpf]) -> Member:
    masses = [weight / sum(weights) for weight in weights]
    mean = sum(k * mass for k, mass in enumerate(masses))
    central = lambda order: sum((k - mean) ** order * mass for k, mass in enumerate(masses))
    tails = lambda k: with_complement(log(sum(masses[: int(k) + 1])))
    points = [float(k) for k in range(len(masses) - 1)]
    return Member(name, parameters, lambda k: log(masses[int(k)]), tails, mean, central(2), central(3), points)


def members() -> Iterator[Member]:
    chances = [mpf(p) for p in [1e-18, 1e-6, 0.3, 1 - 1e-6]]
    for shape, second in zip(SCALES, itertools.cycle([1e3, 1e-6, 1e9])):
        yield gamma("Gamma", [shape, second], mpf(shape), 1 / mpf(second))
        yield gamma("GammaFromShapeAndRate", [shape, second], mpf(shape), mpf(second))
    for a, b in itertools.product([1e-6, 0.5, 7.5, 9e5, 2e6, 1e9], repeat=2):
        yield beta(mpf(a), mpf(b))
    for mean, spread in [(0.0, 1e-6), (-3.0, 2.0), (1e9, 1.0), (1e-6, 1e9)]:
        yield gaussian("Gaussian", mpf(mean), spread, mpf(spread))
        yield gaussian("Normal", mpf(mean), spread, mpf(spread) ** 2)
        yield gaussian("GaussianFromMeanAndPrecision", mpf(mean), spread, 1 / mpf(spread))
        yield uniform(mpf(mean), mpf(mean + spread))
        yield gamma("Exponential", [spread], mpf(1), mpf(spread))
    yield from (poisson(mpf(rate)) for rate in [*SCALES, 1e14])
    yield from (binomial(mpf(n), p) for n in [1, 20, 5000, 1e9] for p in chances)
    yield from (binomial(mpf(n), mpf(p)) for n, p in [(6e23, 1e-23), (6e23, 1e-12), (1e15, 0.7)])
    yield from (geometric(p) for p in [mpf(1e-12), *chances[1:]])
    yield from (finite("Bernoulli", [float(p)], [1 - p, p]) for p in chances)
    yield from (discrete_uniform(mpf(m)) for m in [2, 6, 1e9, 6e23])
    for weights in [[1.0, 2.0, 5.0], [1e-6, 1e9, 3e8, 1e-6], [1e308, 1.5e308, 1e307]]:
        yield finite("Categorical", weights, [mpf(weight) for weight in weights])


def figures(*values: mpf) -> str:
    return " ".join(nstr(value, 17, min_fixed=-4, max_fixed=17) if abs(value) > 1e-320 else "0" for value in values)


def lines(member: Member) -> Iterator[str]:
    head = " ".join([member.name, *map(repr, member.parameters)])
    third = member.third_central + 3 * member.mean * member.variance + member.mean**3
    yield f"moments {head} | {figures(member.mean, member.variance, third)}\n"
    for x in sorted(set(member.points)):
        yield f"point {head} | {x!r} {figures(member.ln_density(mpf(x)), *member.tails(mpf(x)))}\n"


if __name__ == "__main__":
    Path(__file__).with_name("table.txt").write_text("".join(line for member in members() for line in lines(member)))
