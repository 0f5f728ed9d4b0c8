"""ProbLog's sampler, with and without its propagation of evidence."""

from __future__ import annotations

import itertools
from typing import Any

import problog.tasks.sample  # noqa: F401
from network_of_tree import Network, Variable
from program_tree import Declined, Json, Program
from serving import Plan, Route, serve

IMPORTS = """import collections
import itertools
import random
import time

from problog.program import PrologString
from problog.tasks.sample import estimate, sample

"""
# Its sampler is slow, so it draws until it has so many or its time is up.
DRAWS, SECONDS = 400, 1.2
ESTIMATING_DRAWS = 80


def literal(variable: Variable, state: int) -> str:
    """A variable of two states is one atom, as a coin is in ProbLog."""
    if len(variable.values) == 2:
        return variable.name if state else f"\\+{variable.name}"
    return f"{variable.name}({state})"


def clauses(variable: Variable) -> list[str]:
    found, is_coin = [], len(variable.values) == 2
    for states, row in zip(
        itertools.product(*(range(len(it.values)) for it in variable.parents)), variable.rows
    ):
        heads = [
            f"{mass}::{literal(variable, state)}"
            for state, mass in enumerate(row)
            if (state if is_coin else mass)
        ]
        body = ", ".join(map(literal, variable.parents, states))
        found.append("; ".join(heads) + (f" :- {body}." if body else "."))
    return found


def model(network: Network) -> str:
    named = {variable.name: variable for variable in network.variables.values()}
    lines = [clause for variable in named.values() for clause in clauses(variable)]
    lines += [f"evidence({literal(named[name], state)})." for name, state in network.evidence.items()]
    for name, weights in network.likelihoods.items():
        lines += [
            f"{weight}::sign_of_{name} :- {literal(named[name], state)}."
            for state, weight in enumerate(weights)
        ]
        lines.append(f"evidence(sign_of_{name}).")
    for variable in network.asked.values():
        lines += [
            f"query({literal(variable, state)})."
            for state in range(len(variable.values) == 2, len(variable.values))
        ]
    return "\n".join(lines)


def plan(program: Program, seed: int) -> Plan:
    network = Network(program)

    def state(variable: Variable, true_atoms: tuple[str, ...]) -> int:
        if len(variable.values) == 2:
            return int(variable.name in true_atoms)
        (only,) = (at for at in range(len(variable.values)) if literal(variable, at) in true_atoms)
        return only

    def read(counts: Any) -> Json:
        total = sum(counts.values())
        try:
            shares = {
                tuple(state(it, atoms) for it in network.asked.values()): count / total
                for atoms, count in counts.items()
            }
        except ValueError:
            return {"error": {"kind": "undefined", "message": "a draw gives a variable no state, or two"}}
        return {**network.joint(shares), "draws": total} if total >= 20 else {"declined": "it takes too long"}

    def route(name: str, option: str) -> Route:
        preparation = (
            f"random.seed({seed})\nend = time.process_time() + {SECONDS}\n"
            f"draws = sample(PrologString(model), n={DRAWS}, format='dict'{option})\n"
            "draws = itertools.takewhile(lambda _: time.process_time() < end, draws)\n"
        )
        counts = (
            "collections.Counter(tuple(sorted(str(atom) for atom in draw if draw[atom])) for draw in draws)"
        )
        return Route(name, ("posterior",), lambda _: counts, preparation, read, "sample")

    def of_estimates(shares: Any) -> Json:
        def masses(variable: Variable) -> list[float]:
            found = [shares.get(literal(variable, at), 0.0) for at in range(len(variable.values))]
            return [1 - found[1], found[1]] if len(found) == 2 else found

        return {
            **network.marginals({it.name: masses(it) for it in network.asked.values()}),
            "draws": ESTIMATING_DRAWS,
        }

    if sum(len(variable.rows) for variable in network.variables.values()) > 200:
        raise Declined("the tables are too large for its sampler")
    estimates = (
        f"{{str(atom): it for atom, it in estimate(PrologString(model), n={ESTIMATING_DRAWS}).items()}}"
    )
    routes = [
        route("sample", ""),
        Route(
            "estimate", ("posterior",), lambda _: estimates, f"random.seed({seed})\n", of_estimates, "sample"
        ),
    ]
    if network.evidence or network.likelihoods:
        routes.append(route("sample with propagate_evidence", ", propagate_evidence=True"))
    return Plan(f'{IMPORTS}model = r"""\n{model(network)}\n"""\n', routes)


if __name__ == "__main__":
    serve(plan, seconds=2 * SECONDS)
