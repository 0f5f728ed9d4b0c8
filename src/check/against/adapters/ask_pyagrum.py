"""pyAgrum: each exact method and elimination order, the most probable explanation, and the samplers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import pyagrum  # noqa: F401
from network_of_tree import Network, Variable, doubles, pooled
from program_tree import Declined, Json, Program
from serving import Plan, Route, figure, serve

# These are the ways in which it leaves out tables that do not bear on a query.
FINDERS = ["FIND_ALL", "DSEP_BAYESBALL_NODES", "DSEP_BAYESBALL_TENSORS", "DSEP_KOLLER_FRIEDMAN_2009"]
RUNS, STEPS = 10, 1000
# Below this probability of the evidence, a sampler's draws say too little or take too long.
LEAST_EVIDENCE = 0.02


def table(variable: Variable) -> str:
    """The first axis of a table changes fastest, so the arcs are added from the last parent."""
    arcs = "".join(
        f"network.addArc({parent.name!r}, {variable.name!r})\n" for parent in reversed(variable.parents)
    )
    entries = doubles([mass for row in variable.rows for mass in row])
    return (
        f"network.add(gum.RangeVariable({variable.name!r}, '', 0, {len(variable.values) - 1}))\n"
        f"{arcs}network.cpt({variable.name!r}).fillWith({entries})\n"
    )


def start(network: Network, seed: int) -> str:
    soft = "".join(
        f"evidence[{name!r}] = [float(it) for it in {doubles(it)}]\n"
        for name, it in network.likelihoods.items()
    )
    return (
        f"import pyagrum as gum\n\ngum.initRandom({seed + 1})\ngum.setNumberOfThreads(1)\nnetwork = gum.BayesNet()\n"
        + "".join(map(table, network.variables.values()))
        + f"asked, evidence = {network.names}, {network.evidence}\n{soft}"
    )


def plan(program: Program, seed: int) -> Plan:
    network, routes = Network(program), []
    each = "{name: engine.posterior(name).tolist() for name in asked}"

    def add(
        method: str,
        name: str,
        preparation: str,
        call: str,
        read: Callable[[Any], Json],
        ask: str = "posterior",
    ) -> None:
        routes.append(Route(method + name, (ask,), lambda _: call, preparation, read, method))

    def joint(tensor: Any) -> Json:
        return network.joint(
            {tuple(at[name] for name in network.names): tensor.get(at) for at in tensor.loopIn()}
        )

    for method, kind in [
        ("LazyPropagation",) * 2,
        ("ShaferShenoy", "ShaferShenoyInference"),
        ("VariableElimination",) * 2,
    ]:
        engine = f"engine = gum.{kind}(network)\nengine.setEvidence(evidence)\n"
        add(method, ".posterior", engine, each, network.marginals)
        add(
            method,
            ".posterior of targets",
            f"{engine}engine.setTargets(set(asked))\n",
            each,
            network.marginals,
        )
        if len(network.names) > 1:
            add(
                method,
                ".jointPosterior",
                f"{engine}engine.addJointTarget(set(asked))\n",
                "engine.jointPosterior(set(asked))",
                joint,
            )
        late = f"engine = gum.{kind}(network)\n{each}\nfor pair in evidence.items():\n    engine.addEvidence(*pair)\n    {each}\n"
        add(method, ".posterior, piece by piece", late, each, network.marginals)
        for number, finder in enumerate(FINDERS if method != "ShaferShenoy" else []):
            chosen = f"{engine}engine.setRelevantTensorsFinderType({number})\n"
            add(method, f".posterior by {finder}", chosen, each, network.marginals)
        if method == "LazyPropagation" and network.asks_all_that_is_hidden:
            add(
                method,
                ".mpe",
                engine,
                "engine.mpe()",
                lambda at: {"value": network.text([at[it] for it in network.names])},
                "most-probable",
            )
            add(
                method,
                ".mpeLog2Posterior",
                engine,
                "2 ** engine.mpeLog2Posterior()[1]",
                figure,
                "greatest-probability",
            )

    def of_runs(answer: Any) -> Json:
        runs, evidence = answer
        if not runs:
            raise Declined("the evidence is too rare for a sampler")
        masses = {
            name: [pooled(shares) for shares in zip(*(run[name] for run in runs))] for name in network.names
        }
        return {**network.marginals(masses), "draws": RUNS * STEPS, "ess": RUNS * STEPS * evidence / 20}

    exact = "exact = gum.LazyPropagation(network)\nexact.setEvidence(evidence)\nchance = exact.evidenceProbability()\n"
    for method in ["MonteCarlo", "Weighted", "Importance"] + ["Gibbs"] * (not network.has_zeros):
        run = (
            f"{exact}\n\ndef run():\n    engine = gum.{method}Sampling(network)\n    engine.setEvidence(evidence)\n"
            f"    engine.setEpsilon(0)\n    engine.setMinEpsilonRate(0)\n    engine.setMaxIter({STEPS})\n"
            f"    engine.makeInference()\n    return {each}\n\n\n"
        )
        add(
            method, "", run, f"([run() for _ in range({RUNS}) if chance > {LEAST_EVIDENCE}], chance)", of_runs
        )

    def of_counts(counts: Any) -> Json:
        if not counts.sum():
            raise Declined("no draw fits the evidence")
        shares = {tuple(map(int, states)): count / counts.sum() for states, count in counts.items()}
        return {**network.joint(shares), "draws": int(counts.sum())}

    if not network.likelihoods:
        generator = (
            f"generator = gum.BNDatabaseGenerator(network)\ngenerator.drawSamples({2 * STEPS}, evidence)\n"
        )
        add("generator", "", generator, "generator.to_pandas()[asked].value_counts()", of_counts)
    return Plan(start(network, seed), routes)


if __name__ == "__main__":
    serve(plan, seconds=5.0)
