"""Nodes from dictionaries. All is checked first, so that a refused edit leaves no trace."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from . import _checks as check
from . import _core, _mitsuba, _schema, _values
from ._errors import Diagnostic, Error, suggestion

ROOT = 0
MOST_LEVELS = 100
MOST_NODES = 1_000_000


class Link(NamedTuple):
    """A node that is in a scene already."""

    scene: _core.Scene
    node: int
    is_copied: bool = False


@dataclass(eq=False)
class Draft:
    kind: str
    type: str
    ids: list[str]
    where: _core.Location
    properties: list[tuple[str, "_core.Value | Draft", _core.Location]] = field(
        default_factory=list
    )
    index: int | None = None

    def insert(self, scene: _core.Scene) -> _core.Value:
        """Returns a link to the new node. A draft that several hold goes in once."""
        if self.index is None:
            self.index = scene.insert(self.kind, self.type, next(iter(self.ids), ""), self.where)
            for id in self.ids:
                scene.add_id(id, self.index)
            for name, value, where in self.properties:
                scene.append(self.index, name, inserted(scene, value), where)
        return _core.Value.node(self.index)


def inserted(scene: _core.Scene, value: _core.Value | Draft) -> _core.Value:
    return value.insert(scene) if isinstance(value, Draft) else value


def _kind_of(type: str, parameter: str, entry: Mapping[Any, object]) -> str:
    if type == "hair":  # The only type of two kinds.
        return "shape" if "filename" in entry else "bsdf"
    kinds = _schema.kinds_by_type()
    if type in kinds:
        return kinds[type]
    if parameter in kinds.values():  # The commit knows more of what may stand in for it.
        return parameter
    text = f'Scrim has no type "{type}"' + suggestion(type, [*kinds, *_mitsuba.VALUE_TYPES])
    raise Error(Diagnostic(text, code="unknown_type"))


class Drafter:
    """Drafts one edit of a scene. Without a line of a script, places are paths of keys."""

    def __init__(self, scene: _core.Scene, line: _core.Location | None) -> None:
        self._scene = scene
        self._line = line
        self._keys: list[str] = []
        self._ids: set[str] = set()
        self._copies: dict[tuple[int, int], Draft] = {}
        self._count = 0

    def node(self, kind: str, type: str, id: object, entries: Mapping[Any, object]) -> Draft:
        draft = self._start(kind, type, check.text('"id"', id))
        parameters = {check.text("a parameter's name", key): entries[key] for key in entries}
        for name, given in _mitsuba.with_plain_data(type, parameters).items():
            with self.under(name):
                draft.properties.append((name, self.value(kind, type, name, given), self.where()))
        return draft

    def value(self, kind: str, type: str, name: str, given: object) -> _core.Value | Draft:
        """What a parameter of a node of this kind and type gets."""
        if hasattr(given, "_link"):
            return self._linked(given._link())
        if isinstance(given, Mapping) and not hasattr(given, "__array__"):
            return self._nested(name, given)
        if _is_loaded_by_mitsuba(given):
            raise Error(f'"{name}" is an object that Mitsuba has loaded; give its dictionary')
        takes = _schema.takes(kind, type, name)
        if takes.endswith(("texture", "volume")) and _is_grid(given):
            holder = "bitmap" if takes.endswith("texture") else "gridvolume"
            return self._nested(name, {"type": holder, "data": given})
        return _values.encode(name, takes, given)

    def claim(self, id: str) -> bool:
        """Whether the id was free."""
        is_free = id not in self._ids and self._scene.find(id) is None
        self._ids.add(id)
        return is_free

    def where(self) -> _core.Location:
        return self._line or _core.Location(self._path(), 0, 0, "")

    @contextmanager
    def under(self, key: str) -> Iterator[None]:
        """Says under which keys an error arose."""
        self._keys.append(key)
        try:
            yield
        except Error as error:
            first = error.diagnostics[0]
            if not first.parameter:
                is_plain = self._line and len(self._keys) == 1
                located = replace(first, file="" if is_plain else self._path(), parameter=key)
                error.diagnostics[0] = located
                error.args = tuple(error.diagnostics)
            raise
        finally:
            self._keys.pop()

    def _path(self) -> str:
        first, *rest = self._keys if self._line else ("dict", *self._keys)
        return first + "".join(f"[{key!r}]" for key in rest[:12]) + ("..." if rest[12:] else "")

    def _start(self, kind: str, type: str, id: str) -> Draft:
        self._count += 1
        if len(self._keys) > MOST_LEVELS:
            text = f"it holds itself, or nodes more than {MOST_LEVELS} deep"
            raise Error(Diagnostic(text, code="bad_reference"))
        if self._count > MOST_NODES:
            raise Error(f"it holds more than {MOST_NODES} nodes")
        if id and not self.claim(id):
            raise Error(Diagnostic(f'the id "{id}" is taken', code="bad_reference"))
        return Draft(kind, type, [id] if id else [], self.where())

    def _nested(self, name: str, entry: Mapping[Any, object]) -> _core.Value | Draft:
        if "type" not in entry:
            raise Error('a dictionary needs a "type"')
        type = check.text('"type"', entry["type"])
        if type in _mitsuba.VALUE_TYPES:
            return _mitsuba.encode_entry(name, entry, self._scene.search_folders)
        rest = {key: entry[key] for key in entry if key not in ("type", "id")}
        return self.node(_kind_of(type, name, entry), type, entry.get("id", ""), rest)

    def _linked(self, link: Link) -> _core.Value | Draft:
        header = link.scene.header(link.node)
        if link.is_copied:
            return self._copy(link.scene, link.node, header)
        if link.scene is not self._scene:
            text = f"this {header[1]} belongs to another scene"
            raise Error(Diagnostic(text, code="bad_reference"))
        return _core.Value.node(link.node)

    def _copy(self, source: _core.Scene, node: int, header: tuple[str, str, str]) -> Draft:
        if (id(source), node) in self._copies:
            return self._copies[id(source), node]
        draft = self._start(*header)
        for name, _, value in source.properties(node):
            with self.under(name):
                tag, target = value.unpack()
                held = self._copy(source, target, source.header(target)) if tag == "node" else value
                draft.properties.append((name, held, self.where()))
        self._copies[id(source), node] = draft
        return draft


def _is_loaded_by_mitsuba(given: object) -> bool:
    return (
        type(given).__module__.startswith("mitsuba")
        and hasattr(given, "traverse")
        and not (hasattr(given, "__array_interface__"))
    )


def _is_grid(given: object) -> bool:
    """Whether it is an image or a volume, and not one number or colour."""
    if not any(hasattr(given, name) for name in ("__array__", "__array_interface__")):
        return False
    shape = check.array("an array", given).shape
    return len(shape) >= 2 and shape != (3, 1)
