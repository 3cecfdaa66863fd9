"""Scenes and their nodes."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from . import _checks as check
from . import _core, _values
from ._drafts import MOST_LEVELS, ROOT, Drafter, Link, inserted
from ._errors import Error, NotFoundError, caller
from ._schema import plain_name


class Scene:
    """A graph of nodes: shapes, materials, lights, cameras and the rest of the reference.

    `scene[id]` is a node. So is a path of parameters, such as `scene["lamp.emitter"]` or
    `scene["sensor.film"]`. Ranges and unknown parameters are checked when a session commits.
    """

    def __init__(self) -> None:
        self._native = _core.Scene()
        self._busy_sessions: set[object] = set()

    def add(self, kind: str, type: str, /, id: str = "", **parameters: object) -> "Node":
        """Adds a node, as in `scene.add("shape", "sphere", "ball", radius=2)`.

        A parameter takes a number, a boolean, a string or path, three numbers, a 4x4 matrix, an
        array, a `Node`, or a dictionary with a "type" for a nested node.
        """
        return Node(self, ROOT).add(kind, type, id, **parameters)

    def nodes(self, kind: str | None = None) -> list["Node"]:
        """All nodes, or those of one kind, in the order in which they were added."""
        nodes = [Node(self, index) for index in self._native.nodes() if index != ROOT]
        wanted = check.optional(check.text, "kind", kind)
        return [node for node in nodes if wanted in (None, node.kind)]

    def copy(self) -> "Scene":
        """A scene with nodes of its own, which shares this one's arrays."""
        copy = Scene()
        copy._native = self._native.copy()
        return copy

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> "Scene":
        return self.copy()

    @property
    def search_folders(self) -> tuple[Path, ...]:
        """Where relative file names are looked for, after the folder of the file that gave them."""
        return tuple(map(Path, self._native.search_folders))

    @search_folders.setter
    def search_folders(self, folders: list[check.StrPath] | tuple[check.StrPath, ...]) -> None:
        self._editable().search_folders = check.each(check.path, "search_folders", folders)

    def __getitem__(self, id: str) -> "Node":
        if check.text("an id", id).count(".") > MOST_LEVELS and self._native.find(id) is None:
            raise NotFoundError(f"nothing has this id, and a path has {MOST_LEVELS} steps at most")
        try:
            return Node(self, self._native.at(id))
        except Error as error:
            raise NotFoundError(*error.diagnostics) from None

    def __delitem__(self, id: str) -> None:
        self[id].remove()

    def __contains__(self, id: object) -> bool:
        try:
            return isinstance(id, str) and self[id] is not None
        except Error:
            return False

    def __iter__(self) -> Iterator[str]:
        """The ids, in alphabetical order."""
        return iter(self._native.ids())

    def __repr__(self) -> str:
        counts = Counter(node.kind for node in self.nodes())
        source = f" {self._native.path()!r}" if self._native.path() else ""
        listed = ", ".join(f"{kind}: {count}" for kind, count in sorted(counts.items()))
        return f"<scrim.Scene{source} ({listed or 'empty'})>"

    def _editable(self) -> _core.Scene:
        if self._busy_sessions:
            raise Error("the scene is being rendered; edit it afterwards, or edit a copy")
        return self._native

    def _link(self) -> Link:
        """As a value, a scene of one node stands for a copy of it, as in Mitsuba's scripts."""
        links = [self._native.target_of(value) for *_, value in self._native.properties(ROOT)]
        if len(links) != 1 or links[0] is None:
            raise Error("a scene can be a parameter only if it has one node at its top")
        return Link(self._native, links[0], is_copied=True)


class Node:
    """A shape, material, light or other part of a scene. `Scene.add` and `scene[id]` give one.

    `node[name]` reads, sets or deletes a parameter. Only those that were given can be read, and
    deleting one restores its default. Arrays are copied in, and come back read-only.
    """

    def __init__(self, scene: Scene, index: int) -> None:
        self._scene = check.instance("scene", scene, Scene)
        self._index = check.integer("index", index)

    @property
    def kind(self) -> str:
        """Such as "bsdf"."""
        return self._header()[0]

    @property
    def type(self) -> str:
        """Such as "diffuse"."""
        return self._header()[1]

    @property
    def id(self) -> str:
        """Empty if it has none."""
        return self._header()[2]

    @property
    def children(self) -> list["Node"]:
        """The nodes that it links to, with or without a parameter's name."""
        targets = [self._scene._native.target_of(value) for *_, value in self._properties()]
        return [Node(self._scene, target) for target in targets if target is not None]

    def add(self, kind: str, type: str, /, id: str = "", **parameters: object) -> "Node":
        """Nests one more node in this one, such as a shape's emitter or a group's member."""
        self._header()
        where = caller()
        draft = Drafter(self._scene._native, where).node(
            check.text("kind", kind), check.text("type", type), id, parameters
        )
        scene = self._scene._editable()
        link = draft.insert(scene)
        scene.append(self._index, "", link, where)
        return Node(self._scene, link.unpack()[1])

    def remove(self) -> None:
        """Takes it out of the scene, with every link to it."""
        self._header()
        self._scene._editable().remove(self._index)

    def __getitem__(self, name: str) -> Any:  # noqa: ANN401
        value = self._find(check.text("a parameter's name", name))
        if value is None:
            raise NotFoundError.among(f'{self.type} has not been given "{name}"', name, self)
        target = self._scene._native.target_of(value)
        return _values.decode(value) if target is None else Node(self._scene, target)

    def __setitem__(self, name: str, value: object) -> None:
        if not check.text("a parameter's name", name):
            raise Error("a parameter needs a name; `add` nests a node without one")
        self._find(name)
        where = caller()
        drafter = Drafter(self._scene._native, where)
        with drafter.under(name):
            draft = drafter.value(self.kind, self.type, name, value)
        scene = self._scene._editable()
        scene.set(self._index, name, inserted(scene, draft), where)

    def __delitem__(self, name: str) -> None:
        self[name]
        self._scene._editable().unset(self._index, name)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and bool(self._matches(name))

    def __iter__(self) -> Iterator[str]:
        """The names of the parameters that were given."""
        return iter([name for name, *_ in self._properties() if name])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and (self._scene, self._index) == (
            other._scene,
            other._index,
        )

    def __hash__(self) -> int:
        return hash((self._scene, self._index))

    def __repr__(self) -> str:
        try:
            kind, type, id = self._header()
        except Error:
            return "<scrim.Node (removed)>"
        return f"<scrim.Node {kind} {type}{f' {id!r}' if id else ''} ({', '.join(self)})>"

    def _header(self) -> tuple[str, str, str]:
        if self._scene._native.target_of(_core.Value.node(self._index)) is None:
            raise Error("this node has been removed from its scene")
        return self._scene._native.header(self._index)

    def _properties(self) -> list[tuple[str, str, _core.Value]]:
        self._header()
        return self._scene._native.properties(self._index)

    def _matches(self, name: str) -> list[_core.Value]:
        """By name, or else the links to nodes of that kind."""
        scene, properties = self._scene._native, self._properties()
        named = [
            value
            for *spellings, value in properties
            if plain_name(name) in [plain_name(word) for word in spellings if word]
        ]
        return named or [
            value
            for *_, value in properties
            if (target := scene.target_of(value)) is not None and scene.header(target)[0] == name
        ]

    def _find(self, name: str) -> _core.Value | None:
        matches = self._matches(name)
        if len(matches) > 1:
            raise Error(f'"{name}" could be any of {len(matches)} nodes; pick among `children`')
        return next(iter(matches), None)

    def _link(self) -> Link:
        self._header()
        return Link(self._scene._native, self._index)
