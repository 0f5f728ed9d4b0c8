"""The share of a seeded sample of cargo-mutants' faults that the tests catch. It needs cargo-mutants and cargo-nextest."""

import hashlib
import re
import resource
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from fnmatch import fnmatch

from harness import ROOT, Bench, header, row

SEED = 1
SAMPLE = 40
# A test that a mutant sends into a loop is stopped by its CPU time, which a busy machine does not inflate.
CPU_SECONDS = 150
WALL_SECONDS = 3600
ADDRESS_SPACE = 10 << 30
VERDICTS = ("caught", "timeout", "missed", "unviable")
CHECKOUT = ROOT / "target/benches/mutated"


@dataclass(frozen=True)
class Area:
    name: str
    files: tuple[str, ...]
    # Filters of nextest, for the quick first pass over the corpus and for the second over what survives it.
    cases: str
    tests: str


AREAS = (
    Area(
        "the exact engine",
        ("src/infer/exact/**",),
        "not test(/^(continuous|integrals|ep|mh)/)",
        "test(/^(infer::exact|exact_engine|exact|networks|range|eval)::/)",
    ),
    Area(
        "the integrator",
        ("src/numeric/quadrature/**", "src/density/quadrature/**"),
        "test(/^(continuous|integrals|papers)/)",
        "test(/^(numeric::quadrature|density|closed_forms|quadrature|continuous|claims|moments)::/)",
    ),
    Area(
        "the kernels, dead variables and the semantics",
        (
            *("src/fun/kernel.rs", "src/events/kernel.rs", "src/*/lifetimes.rs", "src/measure/**"),
            *("src/fun/oracle.rs", "src/fun/runs.rs", "src/imp/semantics.rs", "src/graph/semantics.rs"),
        ),
        "test(/^(meaning|events|imp|puzzles|papers)/)",
        "test(/^(combinators|theorem_.|dead_variables|edge_order|kernel|adequacy|covering_chains|limits)::/)",
    ),
)


def cargo_mutants(*arguments: str) -> list[str]:
    return ["cargo", "mutants", "--colors=never", *arguments]


def area_of(name: str) -> Area:
    return next(area for area in AREAS if any(fnmatch(name.partition(":")[0], glob) for glob in area.files))


def shuffled_mutants() -> list[str]:
    """A mutant's rank does not depend on its line, so the sample stays the same where the code does."""
    listing = cargo_mutants("--list", *(f"--file={glob}" for area in AREAS for glob in area.files))
    ranked, seen = [], Counter[str]()
    for name in subprocess.check_output(listing, cwd=CHECKOUT, text=True).splitlines():
        change = re.sub(r":\d+:\d+:", ":", name)
        seen[change] += 1
        ranked.append((hashlib.sha256(f"{SEED} {change} {seen[change]}".encode()).digest(), name))
    return [name for _, name in sorted(ranked)]


def limit_each_process() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))


def passes(area: Area) -> list[tuple[list[str], str]]:
    return [(["--test=corpus"], f"binary(corpus) and {area.cases}"), (["--lib", "--test=proptests", "--test=cli"], area.tests)]


def run(names: list[str], every: list[str], targets: list[str], tests: str) -> dict[str, str]:
    """The verdict on each of these mutants, by one pass of tests."""
    # `--re` lets every deleted field through, so the others are left out as if an earlier run had caught them.
    output = CHECKOUT / "mutants.out"
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir()
    (output / "caught.txt").write_text("".join(f"{name}\n" for name in every if name not in names))
    command = cargo_mutants(
        *(f"--file={path}" for path in {name.partition(":")[0] for name in names}),
        *("--iterate", "--in-place", "--baseline=skip", "--test-tool=nextest", f"--timeout={WALL_SECONDS}"),
        *(f"--cargo-arg={target}" for target in targets),
        *("--", "--test-threads=1", f"--filterset={tests}"),
    )
    subprocess.run(command, cwd=CHECKOUT, stdout=sys.stderr, preexec_fn=limit_each_process, check=False)
    found = {name: verdict for verdict in VERDICTS for name in (output / f"{verdict}.txt").read_text().splitlines()}
    assert found.keys() == set(names), "cargo-mutants did not run just the mutants that were asked for"
    return found


def verdicts_on(names: list[str], every: list[str]) -> dict[str, str]:
    verdicts = dict.fromkeys(names, "missed")
    for stage in range(2):
        for area in AREAS:
            if left := [name for name in names if area_of(name) == area and verdicts[name] == "missed"]:
                verdicts |= run(left, every, *passes(area)[stage])
    return verdicts


def check_out() -> None:
    """Copies the tree, and makes sure that the tests pass on it as it is."""
    for path in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
        copy = CHECKOUT / path
        if not copy.exists() or copy.read_bytes() != (ROOT / path).read_bytes():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / path, copy)
    subprocess.run(["cargo", "test", "--quiet", "--no-run"], cwd=CHECKOUT, check=True)
    filters = [f"--filterset={tests}" for area in AREAS for _, tests in passes(area)]
    baseline = ["cargo", "nextest", "run", "--status-level=fail", *filters]
    subprocess.run(baseline, cwd=CHECKOUT, preexec_fn=limit_each_process, check=True)


def mutation(_bench: Bench) -> None:
    check_out()
    every, tried, viable = shuffled_mutants(), 0, dict[str, str]()
    while batch := every[tried : tried + SAMPLE - len(viable)]:
        tried += len(batch)
        viable |= {name: verdict for name, verdict in verdicts_on(batch, every).items() if verdict != "unviable"}
    header("code", "mutants", "sampled", "caught")
    for area in AREAS:
        sampled = [verdict for name, verdict in viable.items() if area_of(name) == area]
        count = sum(area_of(name) == area for name in every)
        row(area.name, f"{count:,}", len(sampled), len(sampled) - sampled.count("missed"))
    print("", *(f"- missed: `{name}`" for name, verdict in viable.items() if verdict == "missed"), sep="\n")
