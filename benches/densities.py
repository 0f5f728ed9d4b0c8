"""What proved errors cost: the continuous cases, against the last commit whose errors were all estimates."""

import re
import statistics
import subprocess
from pathlib import Path

from harness import ROOT, Bench, header, row

ESTIMATING_COMMIT = "c3b339c"
FOLDERS = {"continuous": ("continuous", "papers"), "hard integrals": ("integrals",)}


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
