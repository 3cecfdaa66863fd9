"""Changes that turn a scene into a variant of itself."""

from collections.abc import Callable
from xml.etree.ElementTree import Element, SubElement

Edit = Callable[[Element], None]
Value = bool | int | float | str

TAGS = {bool: "boolean", int: "integer", float: "float", str: "string"}


def integrator(**parameters: Value) -> Edit:
    """Set parameters of the integrator."""

    def edit(scene: Element) -> None:
        for plugin in scene.iterfind("integrator"):
            _set(plugin, parameters)

    return edit


def material(kind: str, *, only: str | None = None, **parameters: Value) -> Edit:
    """Replace every top-level bsdf, or `only` the one with that id."""

    def edit(scene: Element) -> None:
        found = scene.findall(f"bsdf[@id='{only}']" if only else "bsdf")
        if not found:
            raise ValueError("the scene has no such bsdf to replace")
        for plugin in found:
            plugin.set("type", kind)
            del plugin[:]
            _set(plugin, parameters)

    return edit


def _set(plugin: Element, parameters: dict[str, Value]) -> None:
    for name, value in parameters.items():
        for old in plugin.findall(f"*[@name='{name}']"):
            plugin.remove(old)
        text = str(value).lower() if isinstance(value, bool) else str(value)
        SubElement(plugin, TAGS[type(value)], name=name, value=text)
