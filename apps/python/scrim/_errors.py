"""What Scrim has to say about its input."""

import difflib
import sys
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from types import FrameType
from typing import Literal, Self

from . import _core


@dataclass(frozen=True)
class Diagnostic:
    """One problem or remark. `str` gives it as the command would print it."""

    text: str
    severity: Literal["note", "warning", "error"] = "error"
    code: str = "bad_value"
    """Its kind, such as "bad_file", "unknown_type", "unknown_parameter" or "bad_reference"."""
    file: str = ""
    """A scene file, the script that made an edit, or a path of keys in a dictionary."""
    line: int = 0
    column: int = 0
    part: str = ""
    """The place in a file that has no lines, such as a mesh of a glTF asset."""
    node: str = ""
    """The id of the node that it is about."""
    parameter: str = ""

    def __str__(self) -> str:
        prefix = _core.Location(self.file, self.line, self.column, self.part).prefix()
        return prefix + ("" if self.severity == "error" else f"{self.severity}: ") + self.text


class Error(Exception):
    """Scrim cannot do what was asked. `diagnostics` lists every problem that was found."""

    def __init__(self, *problems: Diagnostic | str) -> None:
        super().__init__(*problems)
        self.diagnostics = [Diagnostic(p) if isinstance(p, str) else p for p in problems]

    def __str__(self) -> str:
        return "\n".join(str(entry) for entry in self.diagnostics if entry.severity != "note")


class NotFoundError(Error, KeyError):
    """There is no node, parameter or layer of that name."""

    @classmethod
    def among(cls, text: str, name: str, known: Iterable[str]) -> Self:
        """Makes one that suggests the nearest of the known names."""
        return cls(Diagnostic(text + suggestion(name, known), code="bad_reference"))


class SceneWarning(UserWarning):
    """The picture may not be as the scene asks. `diagnostic` says why."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic

    def __str__(self) -> str:
        return str(self.diagnostic).replace("warning: ", "", 1)


def suggestion(name: str, known: Iterable[str]) -> str:
    near = difflib.get_close_matches(name[:100], list(known), n=1)
    return f'; did you mean "{near[0]}"?' if near else ""


def diagnostics_from(entries: Iterable[_core.Diagnostic]) -> list[Diagnostic]:
    return [
        Diagnostic(
            entry.text,
            entry.severity.name,  # type: ignore[arg-type]
            entry.code.name,
            entry.where.file,
            entry.where.line,
            entry.where.column,
            entry.where.part,
            entry.node,
            entry.parameter,
        )
        for entry in entries
    ]


def error_from(entries: Iterable[_core.Diagnostic]) -> Error:
    """The extension calls this too, for what the library throws."""
    return Error(*diagnostics_from(entries))


def _calling_frame() -> tuple[FrameType, int]:
    """The nearest frame outside this package, and its `stacklevel` for our caller."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return frame, level


def caller() -> _core.Location:
    """The user's line, so that a later commit can point to it."""
    frame, _ = _calling_frame()
    return _core.Location(frame.f_code.co_filename, frame.f_lineno or 0, 1, "")


def warn(diagnostics: Iterable[Diagnostic]) -> None:
    for entry in diagnostics:
        if entry.severity == "warning":
            warnings.warn(SceneWarning(entry), stacklevel=_calling_frame()[1])
