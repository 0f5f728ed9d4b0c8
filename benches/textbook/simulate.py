"""Data for each model, of the size and about the spread of the real data that it is known by."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

Table = dict[str, np.ndarray]


def logistic(x: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-x))


def beetles(rng: Generator) -> Table:
    dose, exposed = np.linspace(1.69, 1.88, 8), rng.integers(55, 64, 8)
    return {"dose": dose, "exposed": exposed, "killed": rng.binomial(exposed, logistic(34 * dose - 60.3))}


def dugongs(rng: Generator) -> Table:
    age = 1 + 30 * np.linspace(0, 1, 27) ** 1.7
    return {"age": age, "size": rng.normal(2.65 - 0.97 * 0.86**age, 0.09)}


def kidiq(rng: Generator) -> Table:
    x = rng.normal(100, 15, 434)
    return {"x": x, "y": rng.normal(26 + 0.6 * x, 18)}


def nile(rng: Generator) -> Table:
    flow = [920.0]
    for _ in range(99):
        flow.append(rng.normal(455 + 0.5 * flow[-1], 145))
    return {"before": np.array(flow[:-1]), "flow": np.array(flow[1:])}


def radon(rng: Generator) -> Table:
    shares = rng.lognormal(0, 1.2, 85)
    group, upstairs = np.r_[:85, rng.choice(85, 834, p=shares / shares.sum())], rng.binomial(1, 0.17, 919) * 1.0
    return {"group": group, "upstairs": upstairs, "y": rng.normal(rng.normal(1.5, 0.32, 85)[group] - 0.66 * upstairs, 0.73)}


def rats(rng: Generator) -> Table:
    rat, day = np.repeat(np.arange(30), 5), np.tile(np.linspace(-14, 14, 5), 30)
    return {"rat": rat, "day": day, "weight": rng.normal(rng.normal(243, 14, 30)[rat] + rng.normal(6.2, 0.5, 30)[rat] * day, 6)}


def robust(rng: Generator) -> Table:
    u = rng.normal(60, 9, 21)
    v, w = rng.normal(5 + 0.27 * u, 2), rng.normal(69 + 0.29 * u, 4.6)
    return {"u": u, "v": v, "w": w, "y": 0.83 * u + 0.9 * v - 0.14 * w - 40 + 2.5 * rng.standard_t(4, 21)}


def schools(rng: Generator) -> Table:
    noise = rng.uniform(9, 18, 8)
    return {"noise": noise, "y": rng.normal(rng.normal(7, 3, 8), noise)}


def seeds(rng: Generator) -> Table:
    u, v, sown = np.arange(21) // 11 * 1.0, np.arange(21) % 2 * 1.0, rng.integers(4, 82, 21)
    odds = rng.normal(-0.55 + 0.08 * u + 1.35 * v - 0.83 * u * v, 0.28)
    return {"u": u, "v": v, "sown": sown, "sprouted": rng.binomial(sown, logistic(odds))}


def wells(rng: Generator) -> Table:
    u, v = rng.gamma(1.6, 0.3, 3020), 0.5 + rng.exponential(1.15, 3020)
    return {"u": u, "v": v, "y": rng.binomial(1, logistic(0.46 * v - 0.9 * u))}


SIMULATORS: dict[str, Callable[[Generator], Table]] = {
    "beetles": beetles,
    "dugongs": dugongs,
    "kidiq": kidiq,
    "nile-ar1": nile,
    "radon": radon,
    "rats": rats,
    "robust-t": robust,
    "schools-centred": schools,
    "seeds": seeds,
    "wells-logit": wells,
}


def table(model: str) -> Table:
    return {name: column.round(4) for name, column in SIMULATORS[model](np.random.default_rng(1)).items()}
