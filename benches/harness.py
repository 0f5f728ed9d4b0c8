"""What every benchmark shares: running the command, and printing Markdown tables."""

import gzip
import importlib.util
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Run:
    seconds: float
    answer: dict[str, Any]


@dataclass
class Query:
    name: str
    path: Path
    given: dict[str, str]
    asked: str

    def flags(self, is_targeted: bool = True) -> list[str]:
        return [f"--given={name}={state}" for name, state in self.given.items()] + [f"--query={self.asked}"] * is_targeted


def fastest(measure: Callable[[], Run]) -> Run:
    """Of three runs, or of fewer once they have taken two seconds. Each is a new process, for us and for the others."""
    runs: list[Run] = []
    while len(runs) < 3 and sum(run.seconds for run in runs) < 2:
        runs.append(measure())
    return min(runs, key=lambda run: run.seconds)


class Bench:
    def __init__(self, binary: Path, scratch: Path, tables: list[Path]) -> None:
        self.binary = binary
        self.scratch = scratch
        self.tables = tables

    def once(self, arguments: Iterable[object]) -> Run:
        """The whole process, from start to exit."""
        with tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            subprocess.run([self.binary, *map(str, arguments), "--json"], stdout=output, check=False)
            seconds = time.perf_counter() - start
            output.seek(0)
            answer = json.load(output)
        if "error" in answer:
            sys.exit(f"{arguments}: {answer['error']['message']}")
        return Run(seconds, answer)

    def best(self, *arguments: object) -> Run:
        return fastest(lambda: self.once(arguments))

    def megabytes(self, *arguments: object) -> float:
        """Peak memory. A child of this script would be charged for the script's own, so GNU time starts it."""
        command = ["time", "--format=%M", self.binary, *map(str, arguments), "--json"]
        return int(subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True).stderr) / 1024

    def queries(self) -> list[Query]:
        """Both tools read the same unpacked file."""
        package = importlib.util.find_spec("pgmpy")
        assert package is not None and package.origin is not None, "pgmpy is not installed"
        queries = []
        for entry in json.loads((ROOT / "benches/queries.json").read_text()):
            path = self.scratch / f"{entry['network']}.bif"
            path.write_bytes(gzip.decompress(next(Path(package.origin).parent.rglob(f"{path.name}.gz")).read_bytes()))
            queries.append(Query(entry["network"], path, entry["given"], entry["query"]))
        return queries


def milliseconds(run: Run | str) -> str:
    return run if isinstance(run, str) else f"{run.seconds * 1000:,.{int(run.seconds < 0.1)}f}"


def ratio(ours: Run, theirs: Run | str) -> str:
    return f"{ours.seconds / theirs.seconds:.2f}" if isinstance(theirs, Run) else ""


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    row("---", *["---:"] * (len(titles) - 1))
