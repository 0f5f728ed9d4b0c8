"""Effective draws of the worst quantity for each CPU second, beside JAGS and nutpie."""

import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from harness import Bench, header, row
from sampler import cpu_seconds

from .simulate import SIMULATORS, Table, table

FOLDER = Path(__file__).resolve().parent
CHAINS = 4
NUTPIE_DRAWS = 2_000
# From its own start, JAGS does not find the posterior of this one.
JAGS_STARTS = {"dugongs": "alpha <- 1\nbeta <- 1\ngamma <- 0.9\nprecision <- 1\n"}


@dataclass
class Draws:
    """For each scalar, a row for each chain."""

    columns: dict[str, np.ndarray]
    seconds: float

    def rate(self) -> float:
        import arviz

        return min(float(arviz.ess(chains)) for chains in self.columns.values()) / self.seconds


def ours(bench: Bench, model: str, data: Table) -> Draws:
    """The whole process with its defaults. The file of draws is written by a second run, which makes the same ones."""
    rows, draws = bench.scratch / "rows.csv", bench.scratch / "draws.csv"
    rows.write_text("".join(",".join(map(str, line)) + "\n" for line in [data.keys(), *zip(*data.values())]))
    command = ["eval", FOLDER / f"{model}.fun", "--engine=nuts", f"--data=rows={rows}"]
    seconds = cpu_seconds(lambda: bench.once(command))
    for warning in bench.once([*command, f"--draws={draws}"]).answer["warnings"]:
        print(f"{model}: {warning['message']}", file=sys.stderr)
    names, values = draws.read_text().partition("\n")[0].split(","), np.loadtxt(draws, delimiter=",", skiprows=1)
    return Draws({name: column.reshape(CHAINS, -1) for name, column in zip(names[2:], values.T[2:])}, seconds)


def jags(folder: Path, model: str, data: Table, names: list[str], first_line: str) -> Draws:
    count = len(next(iter(data.values())))
    (folder / "data.R").write_text(f"N <- {count}\n" + "".join(f"{name} <- c({', '.join(map(str, column))})\n" for name, column in data.items()))
    script = [first_line, f'model in "{FOLDER / model}.jags"', 'data in "data.R"', f"compile, nchains({CHAINS})"]
    for chain in range(1, CHAINS + 1):
        generator = f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain}\n'
        (folder / f"start{chain}.R").write_text(JAGS_STARTS.get(model, "") + generator)
        script.append(f'parameters in "start{chain}.R", chain({chain})')
    length = 1_000 if count > 500 else 5_000
    script += ["initialize", f"update {length // 5}", *(f"monitor {name}" for name in names), f"update {length}", "coda *", "exit", ""]
    (folder / "script").write_text("\n".join(script))
    seconds = cpu_seconds(lambda: subprocess.run(["jags", "script"], cwd=folder, capture_output=True, check=True))
    chains = np.array([np.loadtxt(folder / f"CODAchain{chain + 1}.txt", usecols=1) for chain in range(CHAINS)])
    spans = (line.split() for line in (folder / "CODAindex.txt").read_text().splitlines())
    return Draws({name: chains[:, int(first) - 1 : int(last)] for name, first, last in spans}, seconds)


def nutpie_draws(model: str, data: Table, names: list[str]) -> Draws:
    """With the better of its two metrics. Importing PyMC and compiling the model take far longer, and are not counted."""
    import nutpie

    from .in_pymc import build

    compiled, runs = nutpie.compile_pymc_model(build(model, data)), []
    for is_low_rank in (False, True):
        start = time.process_time()
        trace = nutpie.sample(compiled, draws=NUTPIE_DRAWS, chains=CHAINS, seed=1, progress_bar=False, low_rank_modified_mass_matrix=is_low_rank)
        seconds = time.process_time() - start
        values = {name: trace.posterior[name].values.reshape(CHAINS, NUTPIE_DRAWS, -1) for name in names}
        scalars = {f"{name}[{k}]": array[:, :, k] for name, array in values.items() for k in range(array.shape[2])}
        runs.append(Draws(scalars, seconds))
    return max(runs, key=Draws.rate)


def greatest_gap(a: Draws, b: Draws) -> float:
    """Between medians, in interquartile ranges. It shows that both sample the same posterior."""
    pairs = zip(a.columns.values(), b.columns.values(), strict=True)
    return max(abs(np.median(x) - np.median(y)) / np.subtract(*np.percentile(x, [75, 25])) for x, y in pairs)


def rates(bench: Bench) -> None:
    if shutil.which("jags") is None:
        sys.exit("this table needs JAGS: install the package 'jags'")
    header("model", "`nuts`", "JAGS", "ratio", "nutpie", "ratio", "gap to nutpie")
    ratios: list[tuple[float, float]] = []
    for model in SIMULATORS:
        data = table(model)
        drawn = ours(bench, model, data)
        names = list(dict.fromkeys(name.partition("[")[0] for name in drawn.columns))
        of_jags = max(jags(bench.scratch, model, data, names, line).rate() for line in ("", "load glm"))
        theirs, rate = nutpie_draws(model, data, names), drawn.rate()
        ratios.append((rate / of_jags, rate / theirs.rate()))
        figures = (f"{rate:,.0f}", f"{of_jags:,.0f}", f"{ratios[-1][0]:,.1f}", f"{theirs.rate():,.0f}", f"{ratios[-1][1]:,.1f}")
        row(model, *figures, f"{greatest_gap(drawn, theirs):.2f}")
    to_jags, to_nutpie = (f"{geometric_mean(column):,.1f}" for column in zip(*ratios))
    row("geometric mean", "", "", to_jags, "", to_nutpie, "")
