"""Runs one query in another tool, and prints its time and answer as JSON. Importing the tool is not timed."""

import json
import sys
import time
from typing import Callable

Posterior = dict[str, float]


def agrum(path: str, given: dict[str, str], query: str | None) -> Callable[[], Posterior]:
    """With no query it computes every marginal, and returns the last."""
    import pyagrum

    def run() -> Posterior:
        network = pyagrum.loadBN(path)
        engine = pyagrum.LazyPropagation(network)
        engine.setEvidence(given)
        if query is not None:
            engine.addTarget(query)
        engine.makeInference()
        names = [query] if query is not None else sorted(network.names())
        tables = [engine.posterior(name) for name in names]
        return dict(zip(network.variable(names[-1]).labels(), tables[-1].tolist()))

    return run


def noisy_or(causes: int) -> Callable[[], Posterior]:
    """The model of corpus/scale/noisy-or.fun."""
    from problog import get_evaluatable
    from problog.program import PrologString

    rules = [f"0.01::cause({i}). {1 / (1 + i % 4)}::symptom :- cause({i})." for i in range(1, causes + 1)]
    text = "\n".join([*rules, "evidence(symptom, true).", "query(cause(1))."])

    def run() -> Posterior:
        (probability,) = get_evaluatable().create_from(PrologString(text)).evaluate().values()
        return {"true": probability, "false": 1 - probability}

    return run


def main() -> None:
    tool, arguments = json.loads(sys.argv[1])
    run = {"agrum": agrum, "noisy_or": noisy_or}[tool](*arguments)
    start = time.perf_counter()
    posterior = run()
    print(json.dumps({"seconds": time.perf_counter() - start, "posterior": posterior}))


if __name__ == "__main__":
    main()
