"""Changes that turn a scene into a variant of itself."""

from collections.abc import Callable
from xml.etree.ElementTree import Element, SubElement

Edit = Callable[[Element], None]
Value = bool | int | float | str

TAGS = {bool: "boolean", int: "integer", float: "float", str: "string"}


def integrator(**parameters: Value) -> Edit:
    return plugin_parameters("integrator", **parameters)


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


def grey(scene: Element) -> None:
    """Make every surface diffuse, with an albedo of 0.6."""
    for inner in scene.findall(".//bsdf/bsdf[@id]"):
        scene.insert(0, Element("bsdf", id=inner.attrib["id"]))
    for holder in (scene, *scene.iter("shape")):
        for plugin in holder.findall("bsdf"):
            plugin.set("type", "twosided")
            del plugin[:]
            _set(SubElement(plugin, "bsdf", type="diffuse"), {"reflectance": 0.6})


def stack(layers: int, *, coats: bool, only: str | None = None) -> Edit:
    """Replace bsdfs as `material` does, by a `three_lobe_stack`. Half may be coats."""

    def edit(scene: Element) -> None:
        material("three_lobe_stack", only=only)(scene)
        for plugin in scene.iterfind("bsdf[@type='three_lobe_stack']"):
            for index in range(layers):
                layer = SubElement(plugin, "bsdf", type="three_lobe")
                _set(layer, {"roughness": 0.3 - index / 80, "presence": 0.3 if index else 1.0})
                if coats and index % 2:
                    _set(layer, {"mode": "coat", "transmission": 1.0, "color": 1.0})

    return edit


def fractal(only: str, *inputs: str) -> Edit:
    """Drive these inputs of one bsdf by a fractal, all of whose eight octaves can be seen."""

    def edit(scene: Element) -> None:
        for plugin in scene.iterfind(f"bsdf[@id='{only}']"):
            for name in inputs:
                noise = SubElement(plugin, "texture", type="al_fractal", name=name)
                _set(noise, {"frequency": 0.25, "rmp_input_min": -1.0})

    return edit


def light_groups(count: int) -> Edit:
    """Put each emitter in a group of its own, and add faint lamps until there are `count`."""

    def edit(scene: Element) -> None:
        emitters = list(scene.iter("emitter"))
        while len(emitters) < count:
            emitters.append(SubElement(scene, "emitter", type="point"))
            SubElement(emitters[-1], "point", name="position", value=f"0, 2, {len(emitters) / 8}")
            _set(emitters[-1], {"intensity": 0.3})
        for index, emitter in enumerate(emitters):
            _set(emitter, {"light_group": index % count + 1})

    return edit


def scaled(path: str, factor: float) -> Edit:
    """Multiply the numbers of the parameter that ElementTree's `path` finds."""

    def edit(scene: Element) -> None:
        (parameter,) = scene.findall(path)
        numbers = parameter.attrib["value"].replace(",", " ").split()
        parameter.set("value", ", ".join(str(float(number) * factor) for number in numbers))

    return edit


def plugin_parameters(path: str, **parameters: Value) -> Edit:
    """Set parameters of every plug-in that ElementTree's `path` finds."""

    def edit(scene: Element) -> None:
        for plugin in scene.iterfind(path):
            _set(plugin, parameters)

    return edit


def _set(plugin: Element, parameters: dict[str, Value]) -> None:
    for name, value in parameters.items():
        for old in plugin.findall(f"*[@name='{name}']"):
            plugin.remove(old)
        text = str(value).lower() if isinstance(value, bool) else str(value)
        SubElement(plugin, TAGS[type(value)], name=name, value=text)
