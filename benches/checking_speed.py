"""The CPU time of `check` on discrete programs, beside that of the first release."""

import resource
import shlex
import subprocess
from pathlib import Path

from densities import estimating_binary
from harness import Bench, header, row

PROGRAMS = 1000


def programs_a_second(binary: Path, arguments: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([str(binary), "check", *arguments], stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return PROGRAMS / (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)


def checking_speed(bench: Bench) -> None:
    released, folder = estimating_binary(), bench.scratch / "generated"
    folder.mkdir()
    keep = f"cp {{}} {shlex.quote(str(folder))}/$$.fun; echo '{{\"error\": \"limit\"}}'"
    subprocess.run([str(released), "check", f"--random={PROGRAMS}", "--against", keep], capture_output=True, check=True)
    header("programs", "for each CPU second", "ratio")
    for name, arguments in [("each from its own generator", [f"--random={PROGRAMS}"]), ("the same files", [str(folder)])]:
        ours, theirs = (programs_a_second(binary, arguments) for binary in (bench.binary, released))
        row(name, f"{ours:.0f}", f"{ours / theirs:.2f}")
