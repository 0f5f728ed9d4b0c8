"""`fundenote eval`, as a function."""

from __future__ import annotations

import csv
import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._answer import Answer, Draws
from ._command import command
from ._errors import ProgramWarning


def _cell(text: str) -> Any:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def _read_draws(path: Path) -> Draws:
    with path.open(newline="", encoding="utf-8") as file:
        rows = csv.reader(file)
        names, chains = next(rows)[2:], dict[str, list[list[str]]]()
        for chain, _, *cells in rows:
            chains.setdefault(chain, []).append(cells)
    return {
        name: [[_cell(row[at]) for row in chain] for chain in chains.values()]
        for at, name in enumerate(names)
    }


def evaluate(
    source: str | os.PathLike[str],
    data: Mapping[str, Any] | None = None,
    engine: str = "auto",
    *,
    seed: int | None = None,
    samples: int | None = None,
    chains: int | None = None,
    warm_up: int | None = None,
    sweeps: int | None = None,
    draws: bool = False,
    marginals: bool = False,
    quantiles: bool = False,
    floats: bool = False,
    given: Mapping[str, str] | None = None,
    query: str | Iterable[str] = (),
    timeout: float | None = None,
    max_memory: int | str | None = None,
) -> Answer:
    """The evidence and the posterior of a program, or of a network. It raises `Error` if there is no answer.

    A string is the text of a program, and a path is a file. Data may be numbers, bools, strings, lists, arrays, data
    frames or paths. The options are the flags of `fundenote eval`. With `draws`, `auto` picks a sampler.
    """
    with command("eval") as run:
        run.program(source, "program.fun")
        run.data(data)
        run.flags(engine=engine, seed=seed, samples=samples, chains=chains, warm_up=warm_up, sweeps=sweeps)
        run.flags(
            marginals=marginals, quantiles=quantiles, float=floats, timeout=timeout, max_memory=max_memory
        )
        run.flags(draws=run.folder / "draws.csv", if_sampled=not draws)
        for variable, state in (given or {}).items():
            run.flags(given=f"{variable}={state}")
        for variable in [query] if isinstance(query, str) else query:
            run.flags(query=variable)
        found, path = run.run(), run.folder / "draws.csv"
        answer = Answer.of_json(found, _read_draws(path) if path.exists() else None)
    for note in answer.warnings:
        warnings.warn(str(note), ProgramWarning, stacklevel=2)
    return answer
