"""Measures Fundenote, beside pyAgrum, ProbLog and JAGS, and prints Markdown tables. Run it through benches/run."""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable

from checking_speed import checking_speed
from compiling import compiling
from densities import densities, refusals
from harness import ROOT, Bench, Run, fastest, header, milliseconds, ratio, row
from mutation import mutation
from sampler import jags, sweeps
from skills import leagues, skills
from textbook.rates import rates

RIVAL_SECONDS = 40
RIVAL_BYTES = 12 << 30
# Shorter runs of pyAgrum would compare its library call with our process's start.
SHORTEST_COMPARED = 0.020


def rival(tool: str, *arguments: object, seconds: int = RIVAL_SECONDS) -> Run | str:
    """The run, or in a few words why there is none."""
    command = [sys.executable, ROOT / "benches/rivals.py", json.dumps([tool, arguments])]

    def cap_memory() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (RIVAL_BYTES, RIVAL_BYTES))

    def once() -> Run:
        done = subprocess.run(command, capture_output=True, text=True, timeout=seconds, preexec_fn=cap_memory, check=True)
        result = json.loads(done.stdout)
        return Run(result["seconds"], result["posterior"])

    try:
        return fastest(once)
    except subprocess.TimeoutExpired:
        return f"over {seconds} s"
    except subprocess.CalledProcessError as failure:
        return "out of memory" if "alloc" in failure.stderr or "Memory" in failure.stderr or failure.returncode < 0 else "cannot read it"


def require_agreement(ours: Run, name: str, theirs: Run | str) -> None:
    """pyAgrum reads a file's numbers in single precision, so the answers are close rather than equal."""
    if isinstance(theirs, Run):
        (marginal,) = [marginal for marginal in ours.answer["marginals"] if marginal["name"] == name]
        for row in marginal["masses"]:
            if abs(row["probability"]["float"] - theirs.answer[row["text"]]) > 1e-4:
                sys.exit(f"the answers for {name} differ at {row['text']}")


def networks(bench: Bench) -> None:
    header("network", "pyAgrum, ms", "`--float`, ms", "ratio", "fractions, ms", "ratio", "digits", "peak MB")
    compared = []
    for query in bench.queries():
        theirs = rival("agrum", str(query.path), query.given, query.asked)
        doubles, fractions = (bench.best("eval", query.path, *query.flags(), *mode) for mode in (["--float"], ["--engine=exact"]))
        require_agreement(doubles, query.asked, theirs)
        digits = len(fractions.answer["evidence"]["exact"].partition("/")[2])
        times = [milliseconds(theirs), milliseconds(doubles), ratio(doubles, theirs), milliseconds(fractions), ratio(fractions, theirs)]
        row(query.name, *times, f"{digits:,}", f"{bench.megabytes('eval', query.path, *query.flags()):,.0f}")
        if isinstance(theirs, Run) and theirs.seconds >= SHORTEST_COMPARED:
            compared.append((doubles.seconds / theirs.seconds, fractions.seconds / theirs.seconds))
    means = [f"**{statistics.geometric_mean(ratios):.3f}**" for ratios in zip(*compared)]
    row(f"geometric mean of the {len(compared)} over 20 ms", "", "", means[0], "", means[1], "", "")


def marginals(bench: Bench) -> None:
    header("network", "pyAgrum, ms", "`--float`, ms", "ratio", "peak MB")
    for query in bench.queries():
        theirs = rival("agrum", str(query.path), query.given, None)
        arguments = ["eval", query.path, *query.flags(is_targeted=False), "--float"]
        ours = bench.best(*arguments)
        require_agreement(ours, max(marginal["name"] for marginal in ours.answer["marginals"]), theirs)
        row(query.name, milliseconds(theirs), milliseconds(ours), ratio(ours, theirs), f"{bench.megabytes(*arguments):,.0f}")


def converted(bench: Bench) -> None:
    header("network", "as BIF, ms", "as Fun, ms", "ratio")
    ratios = []
    for query in bench.queries():
        program = query.path.with_suffix(".fun")
        program.write_bytes(subprocess.check_output([bench.binary, "convert", query.path, "--to=fun", *query.flags()]))
        network, ours = bench.best("eval", query.path, *query.flags()), bench.best("eval", program)
        if network.answer["evidence"]["exact"] != ours.answer["evidence"]["exact"]:
            sys.exit(f"the converted {query.name} has another evidence")
        ratios.append(ours.seconds / network.seconds)
        if network.seconds >= 0.005:
            row(query.name, milliseconds(network), milliseconds(ours), ratio(ours, network))
    row(f"geometric mean of all {len(ratios)}", "", "", f"**{statistics.geometric_mean(ratios):.2f}**")


def scale_case(name: str, size: int) -> list[object]:
    return ["eval", ROOT / f"corpus/scale/{name}.fun", f"--data=n={size}"]


def programs(bench: Bench) -> None:
    header("model", "n", "fractions, ms", "`--float`, ms")
    for name, size in {"chain": 10_000, "hidden-markov": 2_000, "dice-sum": 200, "cipher": 1_000, "noisy-or": 1_000, "grid": 10}.items():
        row(name, f"{size:,}", *(milliseconds(bench.best(*scale_case(name, size), mode)) for mode in ("--engine=exact", "--float")))
    ours, theirs = bench.best(*scale_case("noisy-or", 1_000), "--engine=exact"), rival("noisy_or", 1_000, seconds=600)
    require_agreement(ours, "result", theirs)
    factor = f", {theirs.seconds / ours.seconds:,.0f} times as long as our fractions" if isinstance(theirs, Run) else ""
    print(f"\nProbLog on `noisy-or`, in doubles: {milliseconds(theirs)} ms{factor}.")


def growth(bench: Bench) -> None:
    header("model, `--float`", "n = 10,000, ms", "n = 100,000, ms", "ratio", "n = 10,000, MB", "n = 100,000, MB", "ratio")
    for name in ("chain", "hidden-markov", "noisy-or"):
        small, large = (bench.best(*scale_case(name, size), "--float") for size in (10_000, 100_000))
        least, most = (bench.megabytes(*scale_case(name, size), "--float") for size in (10_000, 100_000))
        memory = [f"{least:,.0f}", f"{most:,.0f}", f"{most / least:.1f}"]
        row(name, milliseconds(small), milliseconds(large), f"{large.seconds / small.seconds:.1f}", *memory)


def checker(bench: Bench) -> None:
    header("fragment", "programs a second", "positive evidence, several outcomes")
    for fragment in ("bernoulli", "discrete", "hybrid"):
        run = bench.once(["check", "--random=5000", f"--fragment={fragment}"])
        row(fragment, f"{5000 / run.seconds:,.0f}", f"{run.answer['coverage']['positive evidence, several outcomes'] / 5000:.0%}")


def mutants(bench: Bench) -> None:
    header("mutant", "first caught by", "median programs", "most programs", "most lines")
    for line in subprocess.check_output([bench.binary, "check", "--list-mutants"], text=True).splitlines():
        name = line.split()[0]
        reports = [bench.once(["check", "--random=2000", f"--mutant={name}", f"--seed={seed}"]).answer for seed in range(21)]
        found, counts = [report["counterexamples"][0] for report in reports], [report["programs"] for report in reports]
        check = statistics.mode(example["check"] for example in found)
        row(f"`{name}`", f"`{check}`", statistics.median(counts), max(counts), max(len(example["program"].splitlines()) for example in found))


TABLES: dict[str, Callable[[Bench], None]] = {
    table.__name__: table for table in (networks, marginals, converted, programs, growth, compiling, densities, refusals, skills, leagues, sweeps, jags, rates, checker, checking_speed, mutants, mutation)
}
# These take far longer than all the others together.
ONLY_BY_NAME = {"mutation"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("--games", type=Path, action="append", default=[], help="a real table for `skills`, with the columns of corpus/ep/skills.csv")
    parser.add_argument("tables", nargs="*", choices=[[], *TABLES], metavar="TABLE", help=f"any of {', '.join(TABLES)}; all but {', '.join(ONLY_BY_NAME)} by default")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.tables or [name for name in TABLES if name not in ONLY_BY_NAME]:
            print(f"\n## {name}\n")
            TABLES[name](Bench(arguments.binary.resolve(), Path(scratch), arguments.games))


if __name__ == "__main__":
    main()
