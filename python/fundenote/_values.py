"""Fun's values and figures in Python, to and from JSON."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple, final

from ._errors import Error

Json = dict[str, Any]

MOST_DEPTH = 40
STRING = r'"(?:[^"\\]|\\.)*"'
STRING_OR_REAL = re.compile(rf"{STRING}|``.*?``|(?<!\w)(-?\d+\.\d+(?:e[-+]?\d+)?)(?: / (\d+)\.0)?")


@final
class Approximate(float):
    """A figure that is not known as a fraction. `Answer.errors` says what its `error` is worth. It may have none."""

    error: float | None

    def __new__(cls, value: float, error: float | None = None) -> Approximate:
        figure = super().__new__(cls, value)
        figure.error = error
        return figure


Number = Fraction | Approximate


class Case(NamedTuple):
    """A constructor with its payload. One that has no payload is just its name."""

    constructor: str
    payload: Any


def as_key(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return tuple(map(as_key, value))
    if isinstance(value, Fraction):
        return float(value) if abs(value) < 1e308 else value
    return as_key(value.tolist()) if hasattr(value, "tolist") else value


class Masses(dict[Any, Number]):
    """The values of positive mass. An array is a tuple and a real is a float, though lists and fractions find them."""

    def _key(self, value: Any) -> Any:
        try:
            return value if super().__contains__(value) else as_key(value)
        except TypeError:
            return as_key(value)

    def __getitem__(self, value: Any) -> Number:
        return super().__getitem__(self._key(value))

    def __contains__(self, value: object) -> bool:
        return super().__contains__(self._key(value))

    def get(self, value: Any, default: Any = None) -> Any:
        return super().get(self._key(value), default)


def parse_int(digits: str) -> int:
    """`int` alone refuses more than 4,300 digits."""
    return int(digits) if len(digits) < 600 else int(Decimal(digits))


def digits(number: int) -> str:
    return format(Decimal(number), "f")


def number_of(figure: Json) -> Number:
    if figure.get("exact") is not None:
        return Fraction(*map(parse_int, figure["exact"].split("/")))
    # JSON has no number for a double that overflows.
    return Approximate(math.nan if figure["float"] is None else figure["float"], figure.get("error"))


def _value_of(value: Any, text: str, has_options: bool, reals: Iterator[Fraction] | None) -> Any:
    if isinstance(value, list):
        return tuple(_value_of(part, text, has_options, reals) for part in value)
    if isinstance(value, dict):
        ((constructor, payload),) = value.items()
        return Case(constructor, _value_of(payload, text, has_options, reals))
    if reals is not None and (isinstance(value, float) or value is None and "()" not in text):
        return next(reals, value)
    if has_options and value == "None" and '"None"' not in text:
        return None
    return () if value is None else value


def _has_overflowed(value: Any) -> bool:
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else []
    return value is None or any(map(_has_overflowed, parts))


def is_rounded(value: Any) -> bool:
    """Whether it holds a float with so many digits that it can hardly be the real itself."""
    if isinstance(value, (list, tuple)):
        return any(map(is_rounded, value))
    return isinstance(value, float) and float(f"{value:.12g}") != value


def masses_of(rows: list[Json], has_options: bool) -> Masses:
    """Reals that no double holds, or that one double would stand for, are kept as fractions."""

    def exactly(text: str) -> Iterator[Fraction]:
        found = STRING_OR_REAL.findall(text)
        return (Fraction(Decimal(top)) / parse_int(bottom or "1") for top, bottom in found if top)

    rounded = [_value_of(row["value"], row["text"], has_options, None) for row in rows]
    counts, masses = Counter(rounded), Masses()
    for key, row in zip(rounded, rows):
        if counts[key] > 1 or len(row["text"]) > 300 and _has_overflowed(row["value"]):
            key = _value_of(row["value"], row["text"], has_options, exactly(row["text"]))
        masses[key] = number_of(row["probability"])
    return masses


def fun_text(value: Any, structure: Json | None = None) -> str:
    """A value as Fun writes it. The structure, from a program's tree, tells an array from a tuple."""
    kind = structure["kind"] if structure else "array" if isinstance(value, list) else "tuple"
    value = value.tolist() if hasattr(value, "tolist") else value
    if structure and kind == "sum":
        return _case_text(value, structure["cases"])
    if isinstance(value, Case):
        return f"{value.constructor} ({fun_text(value.payload)})"
    if isinstance(value, (list, tuple)):
        shapes = (structure or {}).get("parts", [])
        parts = [fun_text(part, shapes[at] if at < len(shapes) else None) for at, part in enumerate(value)]
        return f"[|{'; '.join(parts)}|]" if kind == "array" else f"({', '.join(parts)})"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Fraction) and value.denominator > 1:
        return f"{digits(value.numerator)}.0 / {digits(value.denominator)}.0"
    if isinstance(value, (int, Fraction)):
        return digits(int(value))
    return "()" if value is None and kind == "unit" else str(value)


def _case_text(value: Any, cases: list[Json]) -> str:
    """An array of random length has a case for each length, and a string has one for each text."""
    if isinstance(value, (list, tuple)) and cases[0]["constructor"] is None:
        payloads = (case["payload"] for case in cases if len(case["payload"]["parts"]) == len(value))
        return fun_text(list(value), next(payloads, None))
    name, *payload = value if isinstance(value, (list, tuple)) and value else [value]
    for case in cases:
        if case["constructor"] in (
            str(name),
            f"``{name}``",
            json.dumps(name, ensure_ascii=False, default=str),
        ):
            return str(case["constructor"]) + "".join(f" ({fun_text(it, case['payload'])})" for it in payload)
    return fun_text(value)


def _columns(frame: Any) -> dict[str, Any]:
    names = list(getattr(frame, "column_names", frame.columns))
    if len(set(map(str, names))) < len(names):
        raise Error("data", "a data frame has two columns of one name")
    return {str(name): frame[name] for name in names}


def _scalar_json(value: Any) -> str | None:
    if isinstance(value, (str, bool)):
        return json.dumps(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return "null"
    if isinstance(value, Fraction) and value.denominator > 1:
        return f'"{digits(value.numerator)}/{digits(value.denominator)}"'
    if isinstance(value, (int, Fraction)):
        return digits(int(value))
    if isinstance(value, (float, Decimal)) or isinstance(value, Real) and not isinstance(value, Integral):
        return "null" if math.isnan(value) else str(value) if math.isfinite(value) else f'"{value}"'
    return None


def to_json(value: Any, depth: int = 0) -> str:
    """Data as JSON, with every digit of its numbers. A gap is null. Within a table, a date or the like is its text."""
    if (scalar := _scalar_json(value)) is not None:
        return scalar
    if depth > MOST_DEPTH:
        raise Error("data", f"it is nested more than {MOST_DEPTH} deep")
    if isinstance(value, Case):
        return (
            to_json(value.payload, depth + 1) if value.constructor == "Some" else json.dumps(fun_text(value))
        )
    if hasattr(value, "columns"):
        return to_json(_columns(value), depth)
    if isinstance(value, Mapping):
        return (
            "{"
            + ", ".join(f"{json.dumps(str(name))}: {to_json(it, depth + 1)}" for name, it in value.items())
            + "}"
        )
    if getattr(getattr(value, "dtype", None), "names", None):
        return to_json({name: value[name] for name in value.dtype.names}, depth)
    for conversion in ("tolist", "to_list", "to_pylist", "_asdict"):
        if hasattr(value, conversion):
            return to_json(getattr(value, conversion)(), depth + 1)
    if isinstance(value, (list, tuple, range, Iterator)):
        return "[" + ", ".join(to_json(part, depth + 1) for part in value) + "]"
    if depth > 0 and type(value).__repr__ is not object.__repr__ and not isinstance(value, Collection):
        return json.dumps(str(value))
    raise Error(
        "data",
        f"a `{type(value).__name__}` is no value of Fun: give numbers, bools, strings, lists or tables",
    )
