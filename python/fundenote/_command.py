"""Runs the command in a process of its own, so that no limit, crash or lack of memory ends the interpreter."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._errors import Error
from ._values import Json, parse_int, to_json

# It gives the line to send back to the worker.
Responder = Callable[[bytes], str]

USAGE, NO_ANSWER = 2, 3
# How long an interrupted worker has to end its own children and say what it has found.
PARTING_SECONDS = 25


class Command:
    """The arguments of one run, and a folder for its files."""

    def __init__(self, folder: Path, name: str) -> None:
        self.folder, self.arguments = folder, [name, "--json"]
        # What messages should call our files, which are gone by the time that one is read.
        self.names: dict[str, str] = {}
        # What it printed after an exception here made it stop.
        self.parting_output: Json | None = None

    def flags(self, **flags: object) -> None:
        for name, value in flags.items():
            if value is not None and value is not False:
                self.arguments.append(f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}"))

    def file(self, name: str, text: str) -> str:
        (self.folder / name).write_bytes(text.encode(errors="surrogatepass"))
        return str(self.folder / name)

    def program(self, source: str | os.PathLike[str], name: str) -> None:
        self.arguments.append(self.file(name, source) if isinstance(source, str) else os.path.abspath(source))

    def data(self, data: Mapping[str, Any] | None) -> None:
        for position, (name, value) in enumerate((data or {}).items()):
            if isinstance(value, os.PathLike):
                self.flags(data=f"{name}={os.path.abspath(value)}")
                continue
            try:
                text = f"{{{json.dumps(name)}: {to_json(value)}}}"
            except Error as error:
                raise Error("data", f"in `{name}`, {error.message}") from None
            path = self.file(f"data-{position}.json", text)
            self.names[path] = f"`{name}`"
            self.flags(data=f"{name}={path}")

    def run(self, respond: Responder | None = None) -> Json:
        """The JSON that it prints."""
        if any("\0" in argument for argument in self.arguments):
            raise Error("usage", "a name or an option holds a NUL character")
        (self.folder / "arguments").write_bytes(b"".join(os.fsencode(it) + b"\0" for it in self.arguments))
        script, role = Path(__file__).with_name("_worker.py"), "asks" if respond else "alone"
        with (
            open(self.folder / "errors", "wb") as errors,
            subprocess.Popen(
                [sys.executable, "-I", "-S", script, str(_native.__file__), role, self.folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                start_new_session=True,
            ) as worker,
        ):
            try:
                output = _converse(worker, respond)
            except BaseException:
                self.parting_output = _stop(worker)
                raise
        return self._read(output, worker.returncode)

    def _read(self, output: bytes, code: int) -> Json:
        said = (self.folder / "errors").read_text("utf-8", "replace").strip()
        if not output.endswith(b"\n"):
            words = said.removeprefix("error: ").split("\n\n")[0]
            raise (
                Error("usage", words)
                if code == USAGE
                else Error("internal", f"the command ends with {code}: {said}")
            )
        for path, name in [*self.names.items(), (os.path.join(self.folder, ""), "")]:
            old, new = (json.dumps(it, ensure_ascii=False)[1:-1].encode() for it in (path, name))
            output = output.replace(old, new)
        found: Json = json.loads(output, parse_int=parse_int)
        if "error" in found:
            raise Error(**found["error"])
        if code in (USAGE, NO_ANSWER):
            raise Error("io" if code == USAGE else "limit", said.splitlines()[-1].removeprefix("error: "))
        return found


def _converse(worker: subprocess.Popen[bytes], respond: Responder | None) -> bytes:
    assert worker.stdin and worker.stdout
    output = b""
    for line in worker.stdout:
        if respond and line.startswith(b"?"):
            worker.stdin.write(respond(line[1:]).encode(errors="replace") + b"\n")
            worker.stdin.flush()
        else:
            output = line
    worker.wait()
    return output


def _stop(worker: subprocess.Popen[bytes]) -> Json | None:
    """Closing its input asks it to stop."""
    try:
        lines = worker.communicate(timeout=PARTING_SECONDS)[0].splitlines()
        return dict(json.loads(lines[-1]))
    except (subprocess.TimeoutExpired, OSError, ValueError, IndexError):
        return None
    finally:
        worker.kill()


@contextlib.contextmanager
def command(name: str) -> Iterator[Command]:
    with tempfile.TemporaryDirectory(prefix="fundenote-") as folder:
        yield Command(Path(folder), name)
