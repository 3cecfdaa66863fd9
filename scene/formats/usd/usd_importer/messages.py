"""What the importer has to say, by prim."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from pxr import Tf, Usd

from .output import Tagged


class StageError(Exception):
    """There can be no picture."""


class PrimError(Exception):
    """One prim cannot be drawn."""


def tidied(text: str) -> str:
    """USD's words on one line, without its parser's rules and the names of layers in memory."""
    return re.sub(
        r"(, sessionLayer |,)?@anon:[^@]*@| matching pxrInternal\S*", "", " ".join(text.split())
    )


def text_of(error: Exception) -> str:
    if isinstance(error, Tf.ErrorException):
        return "; ".join(dict.fromkeys(tidied(part.commentary) for part in error.args))
    return str(error)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


class Messages:
    def __init__(self) -> None:
        self.prims: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def add(self, kind: str, prim: object, text: str) -> None:
        """The kind is note, assumed, warning or error. `prim` may be a path, or empty."""
        self.prims[kind, text][str(prim.GetPath() if isinstance(prim, Usd.Prim) else prim)] = None

    def warn(self, prim: object, text: str) -> None:
        self.add("warning", prim, text)

    @contextmanager
    def guarding(self, prim: Usd.Prim) -> Iterator[None]:
        """A fault in one prim leaves only that out. USD lets any attribute hold any type."""
        try:
            yield
        except (PrimError, Tf.ErrorException) as error:
            self.warn(prim, f"it is left out: {text_of(error)}")
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
            cause = " ".join(str(error).split())[:200]
            self.warn(prim, f"it is left out, since it holds a malformed value ({cause})")

    def records(self) -> list[Tagged]:
        """What is said of many prims is said of the first few."""
        shown = 5
        records: list[Tagged] = []
        for (kind, text), prims in self.prims.items():
            records += [{"kind": kind, "prim": prim, "text": text} for prim in list(prims)[:shown]]
            if len(prims) > shown:
                records[-1]["text"] += f" (and so for {counted(len(prims) - shown, 'more prim')})"
        return records
