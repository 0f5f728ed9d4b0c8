"""What proved errors cost, against the last commit whose errors were all estimates, and how soon a refusal comes."""

import json
import re
import resource
import statistics
import subprocess
from pathlib import Path

from harness import ROOT, Bench, header, row

ESTIMATING_COMMIT = "c3b339c"
FOLDERS = {"continuous": ("continuous", "papers"), "hard integrals": ("integrals",)}
NORMAL = "sample (Normal(0.0, 1.0))"
ROWS = "for i in 1 .. {count} do\n    let x = float (i * 37 % 101) / 50.0 - 1.0\n    "
OUT_OF_REACH = {
    "a ball in four dimensions": f"let square x = x * x\nArray.sum [| for _ in 1 .. 4 -> square ({NORMAL}) |] < 2.0",
    "two counts near a million, compared": "sample (Poisson(1e6)) > sample (Poisson(1e6))",
    "a ridge that barely converges": f"let x = {NORMAL}\nscore (exp (0.9999999 * x * {NORMAL}))\nx",
    "the greatest of ten waits": "Array.fold (fun m x -> max m x) 0.0 [| for _ in 1 .. 10 -> sample (Exponential(1.0)) |] > 5.0",
    "a mixture of 200 points": f"let a = {NORMAL}\nlet b = {NORMAL}\nlet w = sample (Beta(2.0, 2.0))\n{ROWS.format(count=200)}"
    "observe x (Normal((if sample (Bernoulli(w)) then a else b), 0.3))\na, b",
    "a logistic regression on 3,000 rows": f"let a = {NORMAL}\nlet b = {NORMAL}\nlet c = {NORMAL}\n{ROWS.format(count=3000)}"
    "observe (i % 3 = 0) (Bernoulli(1.0 / (1.0 + exp (a + b * x + c * float i / 3000.0))))\na, b, c",
    "six Gammas under one function": "score (1.0 / (1.0 + Array.sum [| for _ in 1 .. 6 -> sample (Gamma(2.0, 1.0)) |]))",
}


def estimating_binary() -> Path:
    checkout = ROOT / "target/benches/estimating"
    if not (checkout / "Cargo.toml").exists():
        checkout.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", ESTIMATING_COMMIT], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=checkout, check=True)
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=checkout, check=True)
    return checkout / "target/release/fundenote"


def answered_cases(folders: tuple[str, ...]) -> list[Path]:
    """Those that the older commit has too, and that end in an answer."""
    listing = ["git", "ls-tree", "--name-only", ESTIMATING_COMMIT, *(f"corpus/{folder}/" for folder in folders)]
    paths = [ROOT / name for name in subprocess.check_output(listing, cwd=ROOT, text=True).split()]
    return [path for path in paths if path.exists() and not re.search(r"// (expect error|run)", path.read_text())]


def densities(bench: Bench) -> None:
    older = Bench(estimating_binary(), bench.scratch, bench.tables)
    header("cases", "count", "ratio, geometric mean", "worst ratio", "worst case")
    for title, folders in FOLDERS.items():
        ratios = {
            path.stem: bench.best("eval", path).seconds / older.best("eval", path).seconds
            for path in answered_cases(folders)
        }
        worst = max(ratios, key=lambda name: ratios[name])
        row(title, len(ratios), f"{statistics.geometric_mean(ratios.values()):.2f}", f"{ratios[worst]:.1f}", f"`{worst}`")


def refusals(bench: Bench) -> None:
    header("program", "CPU seconds to `limit`")
    for title, program in OUT_OF_REACH.items():
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [str(bench.binary), "eval", "-", "--engine=oracle", "--json"]
        answer = json.loads(subprocess.run(command, input=program, capture_output=True, text=True, check=False).stdout)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        assert answer.get("error", {}).get("kind") == "limit", f"{title} is not refused as `limit`"
        row(title, f"{seconds:.2f}")
