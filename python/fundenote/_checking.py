"""`fundenote check`, as a function that may be given a function to check."""

from __future__ import annotations

import json
import math
import os
import textwrap
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Rational
from typing import Any

from ._answer import Answer
from ._command import command
from ._errors import Error, ProgramWarning
from ._values import Json, digits, fun_text, is_rounded

REPLY_FIELDS = ("posterior", "error", "answers")


class Program(str):
    """The text of a program. Its `tree` is what `fundenote show --as json` prints."""

    tree: Json


@dataclass(frozen=True)
class Tally:
    passed: int
    failed: int
    skipped: int
    reasons: dict[str, int]


@dataclass(frozen=True)
class Counterexample:
    """A shrunk program, which stands for so many that fail alike. A built-in system has a `script` for it."""

    check: str
    kind: str | None
    program: str
    message: str
    origin: str
    programs: int
    shrunk: bool
    routes: list[str]
    script: str | None


@dataclass(frozen=True, repr=False)
class Report:
    """The fields are those of `fundenote check --json`. It is true if it is `ok`."""

    programs: int
    compared: int
    unchecked: int
    checks: dict[str, Tally]
    routes: dict[str, Tally]
    coverage: dict[str, int]
    counterexamples: list[Counterexample]
    json: Json = field(compare=False)

    @staticmethod
    def of_json(found: Json) -> Report:
        def counterexample(it: Json) -> Counterexample:
            said = (it["check"], it.get("kind"), it["program"], it["message"], it["origin"])
            return Counterexample(
                *said, it.get("programs", 1), it.get("shrunk", True), it.get("routes", []), it.get("script")
            )

        checks, routes = (
            {name: Tally(**it) for name, it in found[part].items()} for part in ("checks", "routes")
        )
        examples = list(map(counterexample, found["counterexamples"]))
        return Report(
            found["programs"],
            found["compared"],
            found["unchecked"],
            checks,
            routes,
            found["coverage"],
            examples,
            found,
        )

    @property
    def ok(self) -> bool:
        """Some program was compared, and none failed."""
        return self.compared > 0 and not any(tally.failed for tally in self.checks.values())

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        verdict = (
            "no difference"
            if self.ok
            else "a difference was found"
            if self.counterexamples
            else "nothing was checked"
        )
        examples = (f"{textwrap.indent(it.program, '    ')}\n{it.message}" for it in self.counterexamples)
        return "\n\n".join([f"{self.programs} programs, {self.compared} compared: {verdict}", *examples])


def _figure(number: Any) -> Any:
    """For what `json` cannot write."""
    if isinstance(number, Rational):
        return f"{digits(int(number.numerator))}/{digits(int(number.denominator))}"
    if hasattr(number, "tolist"):
        return number.tolist()
    return float(number)


def _probability(number: Any) -> Any:
    if isinstance(number, (int, Fraction)):
        return _figure(number)
    return (
        {"float": float(number), "error": getattr(number, "error", None)}
        if math.isfinite(number)
        else str(float(number))
    )


def _reply(answer: Any, program: Program) -> Any:
    if isinstance(answer, Answer):
        return answer.json
    if isinstance(answer, (str, bytes)):
        return json.loads(answer)
    if not isinstance(answer, Mapping):
        raise TypeError(f"it returns a `{type(answer).__name__}`, which is no answer, dict or JSON")
    if any(name in answer and not hasattr(answer[name], "__float__") for name in REPLY_FIELDS):
        return answer
    # Beside a fraction, a real would have to be exact too.
    figures = {
        value: float(it) if is_rounded(value) and isinstance(it, Rational) else it
        for value, it in answer.items()
    }
    rows = [
        {"text": fun_text(value, program.tree["result"]), "probability": _probability(it)}
        for value, it in figures.items()
    ]
    return {"posterior": rows}


def _respond(function: Callable[[Program], Any], line: bytes) -> str:
    request = json.loads(line)
    program = Program(request["source"])
    program.tree = request["tree"]
    try:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ProgramWarning)
                reply = _reply(function(program), program)
        except Error as error:
            reply = {"error": {"kind": error.kind, "message": error.message}}
        except NotImplementedError as refusal:
            reply = {"error": {"kind": "unsupported", "message": str(refusal)}}
        return "+" + json.dumps(reply, default=_figure)
    except (Exception, SystemExit) as cause:
        return "-" + " ".join(f"it raises {type(cause).__name__}: {cause}".split())[:300]


def check(
    against: Callable[[Program], Any] | str | None = None,
    programs: int | str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = 100,
    seed: int = 0,
    *,
    fragment: str | None = None,
    size: int | None = None,
    data: Mapping[str, Any] | None = None,
    serve: bool = False,
    tolerance: float | None = None,
    false_alarms: float | None = None,
    at_least: int | None = None,
    save: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
) -> Report:
    """Holds an implementation against the oracle, or with none the semantics against each other.

    `against` is a function, a command or the name of a system. A function takes the text of a program, and returns a
    dict from values to probabilities, an `Answer`, or Fundenote's JSON. It raises `Error("zero-evidence")` if no run is
    valid, and `NotImplementedError` to skip. `programs` is how many to generate, or else texts and paths.

    If it is interrupted, the `KeyboardInterrupt` has a `report` of what was found by then.
    """
    with command("check") as run:
        if isinstance(programs, int):
            run.flags(random=programs)
        else:
            for position, source in enumerate(
                [programs] if isinstance(programs, (str, os.PathLike)) else programs
            ):
                run.program(source, f"program-{position + 1}.fun")
        run.data(data)
        run.flags(
            against="function" if callable(against) else against,
            serve=serve,
            seed=seed,
            fragment=fragment,
            size=size,
        )
        run.flags(tolerance=tolerance, false_alarms=false_alarms, at_least=at_least, timeout=timeout)
        run.flags(save=save and os.fspath(save))
        try:
            return Report.of_json(
                run.run((lambda line: _respond(against, line)) if callable(against) else None)
            )
        except KeyboardInterrupt as interrupt:
            found = run.parting_output
            vars(interrupt)["report"] = Report.of_json(found) if found and "checks" in found else None
            raise
