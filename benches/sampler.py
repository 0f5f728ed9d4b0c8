"""Metropolis-Hastings on a hierarchy of counts: as it grows, against a full re-run at each move, and against JAGS."""

import csv
import resource
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Callable

import numpy as np

from harness import ROOT, Bench, header, row

MODEL = ROOT / "corpus/mh/counts.fun"
GROUPS, CHAINS, WARM_UP, DRAWS = 1_000, 4, 400, 2_000

JAGS_MODEL = """model {
  level ~ dnorm(0, 0.01)
  for (i in 1:length(count)) {
    effect[i] ~ dnorm(level, 1)
    count[i] ~ dpois(exp(effect[i]))
  }
}"""


def cpu_seconds(run: Callable[[], object]) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    run()
    return used() - before


def sweep_seconds(bench: Bench, groups: int, sweeps: int, *flags: str) -> float:
    """The difference between a run of twice as many sweeps and one of as many, so that compiling does not count."""
    common = ("eval", MODEL, "--engine=mh", "--chains=1", f"--data=n={groups}", f"--warm-up={min(sweeps, WARM_UP)}", *flags)
    short, long = (bench.best(*common, f"--samples={samples}").seconds for samples in (sweeps, 2 * sweeps))
    return (long - short) / sweeps


def sweeps(bench: Bench) -> None:
    header("n", "a sweep, ms", "with a full re-run at each move, ms", "gain")
    for groups, count, rerun_count in ((1_000, 2_000, 16), (10_000, 300, 1)):
        own, rerun = sweep_seconds(bench, groups, count), sweep_seconds(bench, groups, rerun_count, "--rerun")
        row(f"{groups:,}", f"{own * 1000:.2f}", f"{rerun * 1000:,.0f}", f"{rerun / own:,.0f}")


def effective_size(chains: np.ndarray) -> float:
    """Geyer's initial positive sequence on the pooled autocorrelation, the same for both samplers."""
    length = chains.shape[1]
    spectrum = np.abs(np.fft.rfft(chains - chains.mean(), 2 * length)) ** 2
    covariance = np.fft.irfft(spectrum)[:, :length].mean(axis=0)
    pairs = (covariance / covariance[0]).reshape(-1, 2).sum(axis=1)
    return float(chains.size / (2 * pairs[: np.argmax(pairs <= 0)].sum() - 1))


def ours(bench: Bench) -> tuple[float, np.ndarray]:
    path = bench.scratch / "draws.csv"
    flags = (f"--data=n={GROUPS}", f"--chains={CHAINS}", f"--warm-up={WARM_UP}", f"--samples={CHAINS * DRAWS}", f"--draws={path}")
    seconds = cpu_seconds(lambda: bench.once(["eval", MODEL, *flags]))
    with path.open() as table:
        return seconds, np.array([float(draw["level"]) for draw in csv.DictReader(table)]).reshape(CHAINS, DRAWS)


def theirs(folder: Path) -> tuple[float, np.ndarray]:
    (folder / "model.bug").write_text(JAGS_MODEL)
    (folder / "data.R").write_text(f"count <- c({', '.join(str(i * i % 9) for i in range(1, GROUPS + 1))})\n")
    steps = ['model in "model.bug"', 'data in "data.R"', f"compile, nchains({CHAINS})", "initialize", f"adapt {WARM_UP}"]
    (folder / "script").write_text("\n".join([*steps, "monitor level", f"update {DRAWS}", "coda *", "exit", ""]))
    seconds = cpu_seconds(lambda: subprocess.run(["jags", "script"], cwd=folder, capture_output=True, check=True))
    return seconds, np.array([np.loadtxt(folder / f"CODAchain{chain + 1}.txt")[:, 1] for chain in range(CHAINS)])


def jags(bench: Bench) -> None:
    if shutil.which("jags") is None:
        sys.exit("this table needs JAGS: install the package 'jags'")
    header("sampler", "CPU seconds", "mean of `level`", "effective draws", "a second", "ratio")
    runs = {"JAGS": theirs(bench.scratch), "Fundenote": ours(bench)}
    rates = {name: effective_size(chains) / seconds for name, (seconds, chains) in runs.items()}
    for name, (seconds, chains) in runs.items():
        row(name, f"{seconds:.1f}", f"{chains.mean():.4f}", f"{effective_size(chains):,.0f}", f"{rates[name]:,.0f}", f"{rates[name] / rates['JAGS']:.1f}")
