"""The time and memory that a flat program of a million statements takes, against the first release."""

import subprocess
from collections.abc import Callable
from pathlib import Path

from densities import estimating_binary
from harness import Bench, header, row

STATEMENTS = 1_000_000
REPEATS = 3
# The text of statement `i`, which defines `x{i}`.
PROGRAMS: dict[str, Callable[[int], str]] = {
    "sums": lambda i: f"x{i - 1} + 1" if i else "sample (DiscreteUniform(2))",
    "samples": lambda _: "sample (Bernoulli(0.5))",
    "branches": lambda i: f"sample (Bernoulli(if {f'x{i - 1}' if i else 'true'} then 0.9 else 0.2))",
}


def cost(binary: Path, program: Path) -> tuple[float, float]:
    """The least CPU seconds and peak megabytes. GNU time starts the command, so that this script's memory is not counted."""
    command = ["time", "--format=%U %S %M", str(binary), "show", str(program), "--as=core"]
    runs = [subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True) for _ in range(REPEATS)]
    figures = [[float(word) for word in run.stderr.split()] for run in runs]
    return min(user + system for user, system, _ in figures), min(kilobytes for _, _, kilobytes in figures) / 1024


def compiling(bench: Bench) -> None:
    released = estimating_binary()
    header("statements", "CPU seconds", "ratio", "peak MB", "ratio")
    for name, definition in PROGRAMS.items():
        program = bench.scratch / f"{name}.fun"
        program.write_text("".join(f"let x{i} = {definition(i)}\n" for i in range(STATEMENTS)) + f"x{STATEMENTS - 1}\n")
        (seconds, megabytes), (old_seconds, old_megabytes) = cost(bench.binary, program), cost(released, program)
        row(name, f"{seconds:.2f}", f"{seconds / old_seconds:.2f}", f"{megabytes:,.0f}", f"{megabytes / old_megabytes:.2f}")
