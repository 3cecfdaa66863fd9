"""What every part of the importer is given."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from pxr import Usd, UsdGeom

from .files import Files, first_file
from .messages import Messages
from .output import Node, Tagged
from .timing import Timing

if TYPE_CHECKING:
    from .materials import Materials
    from .skinning import Skeletons, Skin

T = TypeVar("T")


@dataclass(frozen=True)
class Request:
    """The parameters of a `usd` shape say what these mean."""

    path: str
    scratch: str
    prim: str
    variant: str
    purposes: str
    up_axis: str
    motion_range: float
    has_lights: bool
    has_cameras: bool
    frame: int | None


@dataclass
class Prototype:
    """What instances draw."""

    offered: frozenset[str]  # The primvars that its instances have,
    wanted: set[str] = field(default_factory=set)  # and those of them that its materials read.


@dataclass(frozen=True)
class Scope:
    """What a prim inherits from those above it."""

    purpose: str = "default"
    primvars: list[UsdGeom.Primvar] = field(default_factory=list)
    blur_scale: float = 1
    skeletons: "Skeletons | None" = None
    prototype: Prototype | None = None
    moves_in_prototype: bool = False
    has_ids: bool = True


@dataclass(frozen=True)
class Site:
    """One prim, as it is being read."""

    prim: Usd.Prim
    scope: Scope
    timing: Timing
    files: Files
    messages: Messages
    materials: "Materials"

    @property
    def offered(self) -> frozenset[str]:
        """The primvars that the instances above it have."""
        return self.scope.prototype.offered if self.scope.prototype else frozenset()

    def node(self, kind: str, type: str) -> Node:
        return Node(kind, type, str(self.prim.GetPath()))

    def shapegroup(self, member: Node) -> Node:
        return self.node("shape", "shapegroup").hold(member)

    def get(self, name: str, fallback: object = None) -> Any:  # noqa: ANN401
        attribute = self.prim.GetAttribute(name)
        value = attribute.Get(self.timing.now) if attribute else None
        return fallback if value is None else value

    def is_authored(self, name: str) -> bool:
        attribute = self.prim.GetAttribute(name)
        return bool(attribute and attribute.HasAuthoredValue())

    def varies(self, *names: str) -> bool:
        attributes = map(self.prim.GetAttribute, names)
        return any(attribute and attribute.ValueMightBeTimeVarying() for attribute in attributes)

    def changes(self, name: str) -> bool:
        """Around the shutter."""
        if not self.varies(name):
            return False
        attribute, now = self.prim.GetAttribute(name), self.get(name)
        return any(attribute.Get(time) != now for time in self.sample_times(name))

    def sample_times(self, *names: str) -> list[float]:
        attributes = filter(None, map(self.prim.GetAttribute, names))
        interval = self.timing.interval
        return [time for given in attributes for time in given.GetTimeSamplesInInterval(interval)]

    def keys(
        self, value_at: Callable[[float], T], authored: Iterable[float], step: float
    ) -> list[tuple[float, T]]:
        return self.timing.keys(value_at, authored, step, self.scope.blur_scale)

    def skin(self) -> "Skin | None":
        return self.scope.skeletons.skin_of(self.prim) if self.scope.skeletons else None

    def file(self, attribute: Usd.Attribute) -> Tagged | None:
        """None if it names none, and with a warning if that is missing."""
        path = self.files.path_in(attribute, self.timing.now)
        if path is not None and first_file(path) is None:
            self.warn(f'cannot find "{self.files.name_of(path)}", so it does without')
            return None
        return None if path is None else {"file": self.files.name_of(path)}

    def warn(self, text: str) -> None:
        self.messages.warn(self.prim, text)
