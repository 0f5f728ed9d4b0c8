#!/usr/bin/env python3
"""Writes table.txt, against which the families are tested. It needs mpmath.

Densities come from their textbook formulas in long floats. The tails of a Gamma or a Beta come from quadrature, so
they share no method with the code under test. A line is one of

    point FAMILY PARAMETERS... | X LN_DENSITY LN_MASS_AT_OR_BELOW LN_MASS_ABOVE
    moments FAMILY PARAMETERS... | MEAN VARIANCE THIRD_RAW_MOMENT

The moments are `nan` for a family in which the code has no formula for them.
"""
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from mpmath import (
    atan,
    erf,
    erfc,
    exp,
    expm1,
    fsum,
    inf,
    log,
    log1p,
    loggamma,
    mp,
    mpf,
    nan,
    ncdf,
    nstr,
    pi,
    quad,
    sqrt,
)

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


def by_smaller(ln_below: mpf, ln_above: mpf) -> Tails:
    return with_complement(ln_below) if ln_below < ln_above else with_complement(ln_above)[::-1]


def central(raw: Callable[[int], mpf]) -> tuple[mpf, mpf, mpf]:
    """The mean, the variance and the third central moment."""
    return raw(1), raw(2) - raw(1) ** 2, raw(3) - 3 * raw(1) * raw(2) + 2 * raw(1) ** 3


Function = Callable[[mpf], mpf]
NO_MOMENTS = (nan, nan, nan)


def symmetric(name: str, parameters: list[float], ln_height: Function, ln_beyond: Function, variance: mpf) -> Member:
    """From the member of location 0 and scale 1. Those are the last two parameters."""
    location, scale = map(mpf, parameters[-2:])
    ln_density = lambda x: ln_height(abs(x - location) / scale) - log(scale)
    tails = lambda x: with_complement(ln_beyond(abs(x - location) / scale))[:: 1 if x < location else -1]
    points = [float(location + score * scale) for score in [*SCORES, 1e12, -1e170]]
    moments = NO_MOMENTS if variance is nan else (location, variance * scale**2, mpf(0))
    return Member(name, parameters, ln_density, tails, *moments, points)


def student_t(freedom: mpf, location: float, scale: float) -> Member:
    a, b = freedom / 2, mpf(0.5)
    ln_height = lambda z: -(a + b) * log1p(z * z / freedom) - log(freedom) / 2 - ln_beta(a, b)
    # The log-odds of freedom / (freedom + z²), which is a Beta.
    ln_odds_density = lambda u: a * u - (a + b) * log1p(exp(u)) - ln_beta(a, b)
    both_sides = lambda z: tails_by_quadrature(ln_odds_density, log(a / b), log(freedom / z**2))[0] if z else 0
    return symmetric("StudentT", [float(freedom), location, scale], ln_height, lambda z: both_sides(z) - log(2), nan)


def located(location: float, scale: float) -> Iterator[Member]:
    beyond = lambda z: log(atan(1 / z) / pi) if z else -log(2)
    yield symmetric("Cauchy", [location, scale], lambda z: -log(pi * (1 + z * z)), beyond, nan)
    yield symmetric("Laplace", [location, scale], lambda z: -z - log(2), lambda z: -z - log(2), mpf(2))
    softplus = lambda z: z + log1p(exp(-z))
    yield symmetric("Logistic", [location, scale], lambda z: z - 2 * softplus(z), lambda z: -softplus(z), pi**2 / 3)


def halves(scale: mpf) -> Iterator[Member]:
    points = [float(scale * score) for score in [1e-200, 1e-9, 0.3, 1, 6, 40, 2000]]
    ln_density = lambda x: log(2 / (pi * scale * (1 + (x / scale) ** 2)))
    tails = lambda x: by_smaller(log(2 * atan(x / scale) / pi), log(2 * atan(scale / x) / pi))
    yield Member("HalfCauchy", [float(scale)], ln_density, tails, *NO_MOMENTS, [*points, 1e200])
    ln_density = lambda x: log(2 / pi) / 2 - log(scale) - (x / scale) ** 2 / 2
    tails = lambda x: by_smaller(log(erf(x / scale / sqrt(2))), log(erfc(x / scale / sqrt(2))))
    moments = central(lambda n: (scale * sqrt(2)) ** n * exp(loggamma(mpf(n + 1) / 2)) / sqrt(pi))
    yield Member("HalfNormal", [float(scale)], ln_density, tails, *moments, points)


def log_normal(mean: mpf, sd: mpf) -> Member:
    inner = gaussian("Normal", mean, float(sd), sd**2)
    points = [math.exp(x) for x in inner.points if abs(x) < 700]
    moments = central(lambda n: exp(n * mean + (n * sd) ** 2 / 2))
    ln_density = lambda x: inner.ln_density(log(x)) - log(x)
    return Member("LogNormal", inner.parameters, ln_density, lambda x: inner.tails(log(x)), *moments, points)


def by_hazard(hazard: Function) -> Callable[[mpf], Tails]:
    return lambda x: by_smaller(log(-expm1(-hazard(x))), -hazard(x))


def in_range(points: list[mpf]) -> list[float]:
    return [float(x) for x in points if 1e-300 < x < 1e300]


HAZARDS = [mpf(hazard) for hazard in ["1e-400", "1e-30", "1e-4", "0.7", "5", "2000"]]


def weibull(shape: mpf, scale: mpf) -> Member:
    hazard = lambda x: (x / scale) ** shape
    ln_density = lambda x: log(shape / scale) + (shape - 1) * log(x / scale) - hazard(x)
    moments = central(lambda n: scale**n * exp(loggamma(1 + n / shape)))
    points = in_range([scale * level ** (1 / shape) for level in HAZARDS])
    return Member("Weibull", [float(shape), float(scale)], ln_density, by_hazard(hazard), *moments, points)


def pareto(shape: mpf, least: mpf) -> Member:
    ln_density = lambda x: log(shape) + shape * log(least) - (shape + 1) * log(x)
    tails = by_hazard(lambda x: shape * log(x / least))
    points = in_range([least * exp(level / shape) for level in HAZARDS[2:]])
    return Member("Pareto", [float(shape), float(least)], ln_density, tails, *NO_MOMENTS, points)


def negative_binomial(r: mpf, p: mpf) -> Member:
    ln_mass = lambda k: loggamma(r + k) - loggamma(r) - loggamma(k + 1) + r * log(p) + k * log1p(-p)
    mean, variance = r * (1 - p) / p, r * (1 - p) / p**2
    moments = mean, variance, variance * (2 - p) / p
    points = counts(mean, variance, 2**53)
    return Member("NegativeBinomial", [float(r), float(p)], ln_mass, lambda k: beta_tails(r, k + 1, p), *moments, points)


def hypergeometric(population: int, successes: int, draws: int) -> Member:
    ln_ways = lambda n, k: loggamma(n + 1) - loggamma(k + 1) - loggamma(n - k + 1)
    ln_mass = lambda k: ln_ways(successes, k) + ln_ways(population - successes, draws - k) - ln_ways(population, draws)
    support = range(max(0, successes + draws - population), min(successes, draws) + 1)
    masses = {k: exp(ln_mass(k)) for k in support}
    part = lambda is_kept: log(fsum(mass for k, mass in masses.items() if is_kept(k)))
    tails = lambda x: by_smaller(part(lambda k: k <= x), part(lambda k: k > x))
    mean, variance, _ = central(lambda n: fsum(k**n * mass for k, mass in masses.items()))
    points = [k for k in [float(support[0]), *counts(mean, variance, support[-1])] if k >= support[0]]
    parameters = [float(population), float(successes), float(draws)]
    return Member("Hypergeometric", parameters, ln_mass, tails, *NO_MOMENTS, points)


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
    for location, scale in [(0.0, 1e-6), (-3.0, 2.0), (1e9, 1.0), (1e-6, 1e9)]:
        yield from located(location, scale)
    yield from (student_t(mpf(freedom), -3.0, 2.0) for freedom in [0.01, 0.5, 1.0, 2.0, 7.5, 300.0, 1e9])
    yield from (member for scale in [1e-6, 2.0, 1e9] for member in halves(mpf(scale)))
    yield from (log_normal(mpf(mean), mpf(sd)) for mean, sd in [(0.0, 1e-3), (-3.0, 2.0), (50.0, 0.5), (1.0, 10.0)])
    for shape, scale in [(0.05, 1e-6), (0.5, 1e9), (1.0, 2.0), (7.5, 0.3), (1e4, 3.0)]:
        yield weibull(mpf(shape), mpf(scale))
        yield pareto(mpf(shape), mpf(scale))
    yield from (negative_binomial(mpf(r), p) for r in [0.01, 3.0, 7.5, 2e6] for p in chances[1:])
    for sizes in [(20, 7, 5), (10, 8, 7), (10**9, 10**8, 40), (20000, 9000, 5000), (10**12, 30, 10**11)]:
        yield hypergeometric(*sizes)
    yield from (beta(mpf(a), mpf(b)) for a, b in [(1.0, 7.5), (0.5, 1.0), (3.0, 5.0)])


def figures(*values: mpf) -> str:
    return " ".join("0" if abs(value) <= 1e-320 else nstr(value, 17, min_fixed=-4, max_fixed=17) for value in values)


def lines(member: Member) -> Iterator[str]:
    head = " ".join([member.name, *map(repr, member.parameters)])
    third = member.third_central + 3 * member.mean * member.variance + member.mean**3
    yield f"moments {head} | {figures(member.mean, member.variance, third)}\n"
    for x in sorted(set(member.points)):
        yield f"point {head} | {x!r} {figures(member.ln_density(mpf(x)), *member.tails(mpf(x)))}\n"


if __name__ == "__main__":
    Path(__file__).with_name("table.txt").write_text("".join(line for member in members() for line in lines(member)))
