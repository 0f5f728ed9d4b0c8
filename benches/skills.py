"""Skill rating by expectation propagation: against a loop written for that model alone, and as the table grows."""

import csv
import random
import subprocess
from pathlib import Path

from harness import ROOT, Bench, header, milliseconds, row

MODEL = ROOT / "corpus/ep/skills.fun"
ACCURACY = 1e-3


def write_games(path: Path, games: int, players: int) -> None:
    """Some players play far more than others, and most games stay within one of six regions."""
    generator = random.Random(games)
    skills = [generator.gauss(0, 1) for _ in range(players)]
    with path.open("w") as table:
        table.write("home_team,away_team,home_score,away_score\n")
        for _ in range(games):
            home = int(players * generator.random() ** 2)
            away = int(players * generator.random() ** 2)
            if generator.random() < 0.85:
                away += (home - away) % 6
            away = (away + 6 * (away % players == home)) % players
            lead = skills[home] - skills[away] + generator.gauss(0, 2**0.5)
            table.write(f"p{home},p{away},{int(lead > -0.45)},{int(lead < 0.45)}\n")


def plain_loop(bench: Bench, games: Path, means: dict[str, float]) -> tuple[int, float]:
    """Its sweeps and their seconds, until each mean is within ACCURACY of ours. Reading is not timed."""
    loop, numbered, targets = (bench.scratch / name for name in ("plain_ep", "games.txt", "means.txt"))
    subprocess.run(["rustc", "--edition=2024", "-Copt-level=3", ROOT / "benches/plain_ep.rs", "-o", loop], check=True)
    number = {name: position for position, name in enumerate(means)}
    with games.open(encoding="utf8") as table:
        rows = [(game["home_team"], game["away_team"], int(game["home_score"]) - int(game["away_score"])) for game in csv.DictReader(table)]
    numbered.write_text("".join(f"{number[f'skill[{home}]']} {number[f'skill[{away}]']} {lead}\n" for home, away, lead in rows))
    targets.write_text("\n".join(map(repr, means.values())))
    runs = [subprocess.run([loop, numbered, targets, str(ACCURACY)], capture_output=True, check=True).stdout.split() for _ in range(3)]
    return int(runs[0][0]), min(float(seconds) for _, seconds in runs)


def skills(bench: Bench) -> None:
    synthetic = bench.scratch / "league.csv"
    write_games(synthetic, 49_520, 330)
    header("table", "our sweeps", "whole process, ms", "plain sweeps", "plain loop, ms", "ratio")
    for games in [synthetic, *bench.tables]:
        ours = bench.best("eval", MODEL, "--engine=ep", f"--data=games={games}")
        sweeps, seconds = plain_loop(bench, games, {marginal["name"]: marginal["mean"]["float"] for marginal in ours.answer["marginals"]})
        row(games.name, ours.answer["sweeps"], milliseconds(ours), sweeps, f"{seconds * 1000:,.0f}", f"{ours.seconds / seconds:.2f}")


def leagues(bench: Bench) -> None:
    header("games", "players", "sweeps", "whole process, ms", "a sweep, ms", "peak MB")
    for games in (100_000, 1_000_000):
        path = bench.scratch / "league.csv"
        write_games(path, games, games // 10)
        arguments = ("eval", MODEL, "--engine=ep", f"--data=games={path}")
        # A sweep is a small difference of two long runs, so `best` would stop repeating too soon.
        pairs = [(bench.once(arguments), bench.once([*arguments, "--sweeps=1"])) for _ in range(7)]
        whole, single = (min(runs, key=lambda run: run.seconds) for runs in zip(*pairs))
        sweep = (whole.seconds - single.seconds) / (whole.answer["sweeps"] - 1)
        row(f"{games:,}", f"{games // 10:,}", whole.answer["sweeps"], milliseconds(whole), f"{sweep * 1000:.1f}", f"{bench.megabytes(*arguments):,.0f}")
