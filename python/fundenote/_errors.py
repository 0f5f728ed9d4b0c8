"""Failures and warnings, each with its place."""

from __future__ import annotations

from dataclasses import dataclass


def _described(kind: str, message: str, line: int | None, column: int | None) -> str:
    return f"{kind}: {message}" if line is None else f"{kind} at line {line}, column {column}: {message}"


class Error(Exception):
    """There is no answer. `kind` is one of the command's error kinds, `usage` or `internal`. Places count from 1."""

    def __init__(
        self, kind: str, message: str = "", line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(kind, message, line, column)
        self.kind, self.message, self.line, self.column = kind, message, line, column

    def __str__(self) -> str:
        return _described(self.kind, self.message, self.line, self.column)


@dataclass(frozen=True)
class Note:
    """A warning that comes with an answer."""

    kind: str
    message: str
    line: int | None
    column: int | None

    def __str__(self) -> str:
        return _described(self.kind, self.message, self.line, self.column)


class ProgramWarning(UserWarning):
    """The category under which an answer's warnings go to Python's `warnings`."""
