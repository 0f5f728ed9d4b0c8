"""What a program means, and how that shows itself."""

from __future__ import annotations

import html
import itertools
import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ._errors import Error, Note
from ._values import Json, Masses, Number, masses_of, number_of

MOST_ROWS_SHOWN = 20
# For each scalar of the result, a list of values for each chain.
Draws = dict[str, list[list[Any]]]
Table = list[list[str]]


def _number(owner: Json, name: str) -> Number | None:
    return None if owner.get(name) is None else number_of(owner[name])


def _masses(owner: Json, name: str, has_options: bool) -> Masses | None:
    return None if owner.get(name) is None else masses_of(owner[name], has_options)


def _shown(figure: Json | None) -> str:
    if figure is None:
        return ""
    if figure["exact"] is not None and len(figure["exact"]) <= 24:
        return str(figure["exact"])
    if figure["float"] is None:
        return "beyond the range of floats"
    return f"{figure['float']:.10g}" + (
        f" ± {figure['error']:.2g}" if figure["exact"] is None and figure["error"] else ""
    )


@dataclass(frozen=True)
class Marginal:
    """One component of the result. `no_mean` and `no_variance` say why a moment is missing."""

    name: str
    masses: Masses | None
    mean: Number | None
    variance: Number | None
    no_mean: str | None
    no_variance: str | None
    atoms: Masses | None
    quantiles: dict[float, Number] | None
    ess: float | None
    r_hat: float | None

    @staticmethod
    def of_json(found: Json, has_options: bool) -> Marginal:
        quantiles = found.get("quantiles") and {
            it["level"]: number_of(it["value"]) for it in found["quantiles"]
        }
        return Marginal(
            name=found["name"],
            masses=_masses(found, "masses", has_options),
            mean=_number(found, "mean"),
            variance=_number(found, "variance"),
            no_mean=found.get("no_mean"),
            no_variance=found.get("no_variance"),
            atoms=_masses(found, "atoms", has_options),
            quantiles=quantiles,
            ess=found.get("ess"),
            r_hat=found.get("r_hat"),
        )


@dataclass(frozen=True, repr=False)
class Answer:
    """The fields are those of `fundenote eval --json`, which `json` holds as it is printed."""

    engine: str
    accuracy: str
    errors: str | None
    type: str
    evidence: Number | None
    log_evidence: float | None
    posterior: Masses | None
    marginals: dict[str, Marginal]
    warnings: list[Note]
    draws: Draws | None
    json: Json = field(compare=False)

    @staticmethod
    def of_json(found: Json, draws: Draws | None) -> Answer:
        has_options = "option" in re.findall(r"\w+", found["type"])
        return Answer(
            engine=found["engine"],
            accuracy=found["accuracy"],
            errors=found["errors"],
            type=found["type"],
            evidence=_number(found, "evidence"),
            log_evidence=found["log_evidence"],
            posterior=_masses(found, "posterior", has_options),
            marginals={it["name"]: Marginal.of_json(it, has_options) for it in found["marginals"]},
            warnings=[Note(**it) for it in found["warnings"]],
            draws=draws,
            json=found,
        )

    def to_arviz(self) -> Any:
        """The draws for ArviZ, in which `xs[0]`, `xs[1]` and so on make up one variable."""
        if self.draws is None:
            raise Error("unsupported", f"`{self.engine}` makes no draws: evaluate with `draws=True`")
        import arviz
        import numpy

        elements: dict[str, dict[tuple[int, ...], Any]] = {}
        for name, chains in self.draws.items():
            stem = re.sub(r"(\[\d+\])+$", "", name)
            elements.setdefault(stem, {})[tuple(map(int, re.findall(r"\d+", name[len(stem) :])))] = chains
        posterior = {}
        for stem, parts in elements.items():
            shape = tuple(max(axis) + 1 for axis in zip(*parts))
            if list(parts) == list(itertools.product(*map(range, shape))):
                stacked = numpy.stack([numpy.asarray(chains) for chains in parts.values()], axis=-1)
                posterior[stem] = stacked.reshape(stacked.shape[:2] + shape)
            else:
                posterior.update(
                    {stem + "".join(f"[{it}]" for it in at): numpy.asarray(parts[at]) for at in parts}
                )
        is_old = arviz.__version__.startswith("0.")
        return arviz.from_dict(posterior=posterior) if is_old else arviz.from_dict({"posterior": posterior})

    def _tables(self) -> list[Table]:
        found = self.json
        summary = [["engine", f"{self.engine}, {self.accuracy}"], ["type", self.type]]
        if self.evidence is not None:
            is_in_range = (
                isinstance(self.evidence, Fraction)
                and len(found["evidence"]["exact"]) <= 24
                or abs(self.log_evidence or 0) < 700
            )
            summary.append(
                ["evidence", _shown(found["evidence"]) if is_in_range else f"exp({self.log_evidence:.10g})"]
            )
        rows = [[row["text"], _shown(row["probability"])] for row in found["posterior"] or []]
        listed = [
            [f"{it['name']} = {row['text']}", _shown(row["probability"])]
            for it in found["marginals"]
            for row in (it["masses"] if it["masses"] and it["mean"] is None and not rows else [])
        ]
        moments = [
            [it["name"], *(_shown(it[name]) or it.get(f"no_{name}", "") for name in ("mean", "variance"))]
            for it in found["marginals"]
            if it["mean"] is not None or "no_mean" in it
        ]
        tables = [summary + [["warning", str(warning)] for warning in self.warnings]]
        for header, body in [
            (["value", "probability"], rows or listed),
            (["name", "mean", "variance"], moments),
        ]:
            rest = [[f"and {len(body) - MOST_ROWS_SHOWN} more"]] if len(body) > MOST_ROWS_SHOWN else []
            tables += [[header, *body[:MOST_ROWS_SHOWN], *rest]] if body else []
        return tables

    def __repr__(self) -> str:
        def aligned(table: Table) -> str:
            widths = [max(map(len, column)) for column in itertools.zip_longest(*table, fillvalue="")]
            return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)

        return "\n\n".join(map(aligned, self._tables()))

    def _repr_html_(self) -> str:
        def row(cells: list[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        return "".join(
            "<table>"
            + "".join(row(cells, "th" if position and not at else "td") for at, cells in enumerate(table))
            + "</table>"
            for position, table in enumerate(self._tables())
        )
