"""pgmpy: each exact method and elimination order, the most probable value, and the samplers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pgmpy.inference  # noqa: F401
from network_of_tree import Network, States, Variable, doubles, pooled
from program_tree import Declined, Json, Program
from serving import Plan, Route, figure, serve

IMPORTS = """from pgmpy.factors.discrete import State, TabularCPD
from pgmpy.inference import ApproxInference, BeliefPropagation, VariableElimination
from pgmpy.inference.ExactInference import BeliefPropagationWithMessagePassing
from pgmpy.models import DiscreteBayesianNetwork, FactorGraph
from pgmpy.sampling import BayesianModelSampling, GibbsSampling


"""
ORDERS = ["MinFill", "MinNeighbors", "MinWeight", "WeightedMinFill"]
FACTOR_GRAPH = """graph = FactorGraph()
factors = [table.to_factor() for table in model().get_cpds()]
graph.add_edges_from((name, factor) for factor in factors for name in factor.variables)
graph.add_factors(*factors)
"""
DRAWS = 1000
SWEEPS, STRETCHES = 600, 10


def table(variable: Variable) -> str:
    columns = ", ".join(doubles(column) for column in zip(*variable.rows))
    parents = f", {[it.name for it in variable.parents]}, {[len(it.values) for it in variable.parents]}"
    return f"TabularCPD({variable.name!r}, {len(variable.values)}, [{columns}]{parents if variable.parents else ''})"


def start(network: Network) -> str:
    """Some queries change the model that they are given, so each gets its own."""
    variables = network.variables.values()
    edges = [(parent.name, child.name) for child in variables for parent in child.parents]
    soft = (
        f"TabularCPD({name!r}, {len(it)}, [{', '.join(f'[{w}]' for w in it)}])"
        for name, it in network.likelihoods.items()
    )
    return (
        f"{IMPORTS}def model():\n    network = DiscreteBayesianNetwork({edges or ''})\n"
        f"    network.add_nodes_from({[it.name for it in variables]})\n"
        + "".join(f"    network.add_cpds({table(it)})\n" for it in variables)
        + f"    return network\n\n\nasked, evidence = {network.names}, {network.evidence}\n"
        + (f"soft = [{', '.join(soft)}]\n" if network.likelihoods else "")
    )


def has_loop(network: Network) -> bool:
    trees = {it.name: {it.name} for it in network.variables.values()}
    for child in network.variables.values():
        for parent in child.parents:
            if child.name in trees[parent.name]:
                return True
            joined = trees[parent.name] | trees[child.name]
            trees.update(dict.fromkeys(joined, joined))
    return False


class Routes:
    def __init__(self, network: Network, seed: int) -> None:
        self.network, self.seed = network, seed
        self.given = "asked, evidence=dict(evidence)" + (
            ", virtual_evidence=soft" if network.likelihoods else ""
        )
        self.all: list[Route] = []

    def add(
        self,
        method: str,
        name: str,
        call: str,
        read: Callable[[Any], Json],
        ask: str = "posterior",
        preparation: str = "",
    ) -> None:
        self.all.append(Route(f"{method}{name}", (ask,), lambda _: call, preparation, read, method))

    def masses(self, factor: Any, names: list[str]) -> dict[States, float]:
        masses = {}
        for index in np.ndindex(factor.values.shape):
            states = {name: factor.state_names[name][at] for name, at in zip(factor.variables, index)}
            masses[tuple(int(states[name]) for name in names)] = factor.values[index]
        return masses

    def joint(self, factor: Any) -> Json:
        return self.network.joint(self.masses(factor, self.network.names))

    def marginals(self, factors: Any) -> Json:
        def column(variable: Variable) -> list[float]:
            masses = self.masses(factors[variable.name], [variable.name])
            return [masses.get((state,), 0.0) for state in range(len(variable.values))]

        return self.network.marginals({it.name: column(it) for it in self.network.asked.values()})

    def likeliest(self, states: Any) -> Json:
        return {"value": self.network.text([states[name] for name in self.network.names])}

    def shares(self, shares: Any) -> dict[States, float]:
        return {tuple(map(int, np.atleast_1d(states))): share for states, share in shares.items()}

    def add_exact(self) -> None:
        network, given = self.network, f"{self.given}, show_progress=False"
        for order in ["greedy", *ORDERS]:
            start = f"VariableElimination(model()).{{}}({given}, elimination_order={order!r}{{}})"
            self.add("VariableElimination", f".query by {order}", start.format("query", ""), self.joint)
            if order in ("greedy", "MinFill"):
                self.add(
                    "VariableElimination",
                    f".query by {order}, each alone",
                    start.format("query", ", joint=False"),
                    self.marginals,
                )
            if order != "greedy":
                self.add(
                    "VariableElimination",
                    f".map_query by {order}",
                    start.format("map_query", ""),
                    self.likeliest,
                    "most-probable",
                )
            if order == "MinFill" and network.asks_all_that_is_hidden and not network.likelihoods:
                self.add(
                    "VariableElimination",
                    ".max_marginal",
                    start.format("max_marginal", ""),
                    figure,
                    "greatest-probability",
                )
        self.add("BeliefPropagation", ".query", f"BeliefPropagation(model()).query({given})", self.joint)
        self.add(
            "BeliefPropagation",
            ".query, each alone",
            f"BeliefPropagation(model()).query({given}, joint=False)",
            self.marginals,
        )
        self.add(
            "BeliefPropagation",
            ".map_query",
            f"BeliefPropagation(model()).map_query({given})",
            self.likeliest,
            "most-probable",
        )
        if network.asks_all_that_is_hidden:
            for method in ("VariableElimination", "BeliefPropagation"):
                call = f"{method}(model()).map_query({given.removeprefix('asked, ')})"
                self.add(method, ".map_query of every variable", call, self.likeliest, "most-probable")
        if not network.likelihoods:
            markov = f"VariableElimination(model().to_markov_model()).query({given}).normalize(inplace=False)"
            self.add("VariableElimination", ".query on a Markov network", markov, self.joint)
        if not has_loop(network):
            call = f"BeliefPropagationWithMessagePassing(graph).query({self.given})"
            self.add("MessagePassing", "", call, self.marginals, preparation=FACTOR_GRAPH)

    def add_samplers(self) -> None:
        network, settings = self.network, f"seed={self.seed}, show_progress=False"
        options = f"n_samples={DRAWS}, {settings}"

        def counted(counts: Any) -> Json:
            if not counts.sum():
                raise Declined("no draw fits the evidence")
            return {**network.joint(self.shares(counts / counts.sum())), "draws": float(counts.sum())}

        self.add(
            "ApproxInference",
            "",
            f"ApproxInference(model()).query({self.given}, {options})",
            lambda it: {**self.joint(it), "draws": DRAWS},
        )
        simulated = f"model().simulate({self.given.removeprefix('asked, ')}, {options})"
        self.add("simulate", "", f"{simulated}.value_counts(asked)", counted)
        if network.likelihoods:
            return
        sampler, states = "BayesianModelSampling(model())", "[State(*pair) for pair in evidence.items()]"
        fitting = (
            "fitting = lambda draws: draws[(draws[list(evidence)] == list(evidence.values())).all(axis=1)]\n"
        )
        self.add(
            "forward",
            "",
            f"fitting({sampler}.forward_sample({4 * DRAWS}, {settings})).value_counts(asked)",
            counted,
            preparation=fitting,
        )
        self.add(
            "rejection",
            "",
            f"{sampler}.rejection_sample({states}, {DRAWS}, {settings}).value_counts(asked)",
            counted,
        )
        # Weights of at most 1 vary no more than coins with those chances would.
        weighted = f"{sampler}.likelihood_weighted_sample({states}, {4 * DRAWS}, {settings}).groupby(asked)['_weight'].sum()"
        self.add("weighted", "", weighted, lambda sums: counted(sums / network.greatest_weight))
        # With zeros, a chain of single steps may not reach every state.
        if not network.has_zeros and not network.evidence:
            chain = f"GibbsSampling(model()).sample(size={SWEEPS + SWEEPS // STRETCHES}, seed={self.seed})[-{SWEEPS}:][asked]"
            self.add(
                "Gibbs",
                "",
                "(chain.value_counts(normalize=True), chain)",
                self.of_chain,
                preparation=f"chain = {chain}\n",
            )

    def of_chain(self, answer: Any) -> Json:
        length = SWEEPS // STRETCHES
        stretches = [
            self.shares(answer[1][at : at + length].value_counts(normalize=True))
            for at in range(0, SWEEPS, length)
        ]
        masses = {
            states: pooled([it.get(states, 0.0) for it in stretches]) for states in self.shares(answer[0])
        }
        return {**self.network.joint(masses), "draws": SWEEPS, "ess": SWEEPS / 10}


def plan(program: Program, seed: int) -> Plan:
    routes = Routes(Network(program), seed)
    routes.add_exact()
    routes.add_samplers()
    return Plan(start(routes.network), routes.all)


if __name__ == "__main__":
    serve(plan, seconds=2.0)
