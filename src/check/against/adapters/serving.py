"""The loop that every adapter runs.

An adapter writes a script in its system's own terms, and the script is run here. So a saved
finding is the very code that gave the wrong answer.
"""

from __future__ import annotations

import json
import logging
import math
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from program_tree import Declined, Json, Program

Namespace = dict[str, Any]


@dataclass(frozen=True)
class Question:
    ask: str
    at: Fraction
    level: float


def figure(answer: Any) -> Json:
    number = float(answer)
    return {"value": number if math.isfinite(number) else str(number)}


def on_support(read: Callable[[Any], Json]) -> Callable[[Any], Json]:
    """For a formula that its system means only where the variable has mass."""
    return lambda answer: {**read(answer), "only_on_support": True}


@dataclass(frozen=True)
class Route:
    """One way in which a system answers questions of some kinds."""

    name: str
    asks: tuple[str, ...]
    # An expression for the answer. It may raise `Declined`.
    expression: Callable[[Question], str]
    # Lines that are run once, before the first question.
    preparation: str = ""
    read: Callable[[Any], Json] = figure
    # What follows the system's name and a colon, to choose this route.
    method: str = ""


@dataclass(frozen=True)
class Plan:
    start: str
    routes: list[Route]


class OutOfTime(BaseException):
    """It is no `Exception`, so that a system's own handlers let it through."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Counts processor time, so that a busy machine declines no more than an idle one."""

    def expire(*_: object) -> None:
        raise OutOfTime

    if not hasattr(signal, "setitimer"):
        yield
        return
    signal.signal(signal.SIGPROF, expire)
    signal.setitimer(signal.ITIMER_PROF, seconds, 0.2)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def refusal(cause: BaseException) -> Json:
    """The words of an exception differ for each program, so only its class is kept."""
    if isinstance(cause, OutOfTime):
        return {"declined": "it takes too long"}
    return {"declined": str(cause) if isinstance(cause, Declined) else f"it raises {type(cause).__name__}"}


def follow(route: Route, questions: list[Question], shared: Namespace, seconds: float) -> Iterator[Json]:
    """The answers of one route. Once its preparation fails or its time is spent, it declines the rest."""
    asked = [
        (position, question) for position, question in enumerate(questions) if question.ask in route.asks
    ]
    names, answers, failure = dict(shared), [], {}
    try:
        with time_limit(seconds):
            exec(route.preparation if asked else "", names)
            for _, question in asked:
                try:
                    expression = route.expression(question)
                    answer = route.read(eval(expression, names))
                    answers.append({**answer, "code": f"{route.preparation}print({expression})\n"})
                except Exception as cause:
                    answers.append(refusal(cause))
    except (Exception, OutOfTime) as cause:
        failure = refusal(cause)
    for (position, _), answer in zip(asked, answers + [failure] * len(asked)):
        yield {"question": position, "route": route.name, **answer}


def reply(
    request: Json, plan_for: Callable[[Program, int], Plan], method: str | None, seconds: float
) -> Json:
    questions = [
        Question(it["ask"], Fraction(it.get("at", 0)), it.get("level", 0.0)) for it in request["questions"]
    ]
    shared: Namespace = {}
    try:
        with time_limit(max(seconds, 10.0)):
            plan = plan_for(Program(request["tree"]), request["id"])
            exec(plan.start, shared)
    except (Exception, OutOfTime) as cause:
        return {"answers": [{"question": 0, **refusal(cause)}]}
    routes = [it for it in plan.routes if method in (None, it.method) and request["route"] in (None, it.name)]
    return {
        "answers": [answer for route in routes for answer in follow(route, questions, shared, seconds)],
        "script": {"extension": "py", "comment": "#", "text": plan.start},
    }


def serve(plan_for: Callable[[Program, int], Plan], seconds: float) -> None:
    """`plan_for` takes a program and a seed. Each route has so many seconds for a program."""
    # Whatever a system prints, from Python or from C, must not be taken for a reply.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    warnings.simplefilter("ignore")
    logging.disable(logging.CRITICAL)
    method = sys.argv[1] if len(sys.argv) > 1 else None
    for line in sys.stdin.buffer:
        request = json.loads(line)
        print(
            json.dumps({"id": request["id"], **reply(request, plan_for, method, seconds)}),
            file=replies,
            flush=True,
        )
