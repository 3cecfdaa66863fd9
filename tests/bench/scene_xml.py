"""Reading a Mitsuba scene into one XML tree that means the same from any folder."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from xml.etree.ElementTree import Element, parse


def read_scene(file: Path, defines: Mapping[str, str] | None = None) -> Element:
    """Return the scene with its includes spliced in, `$names` filled in and paths absolute.

    `defines` win over the scene's defaults, as `-D` does.
    """
    file = file.resolve()
    source = parse(file).getroot()
    scene = Element(source.tag, source.attrib)
    scene.append(Element("path", value=str(file.parent)))
    defaults = dict(defines or {})
    scene.extend(list(_expand(source, file.parent, search=[file.parent], defaults=defaults)))
    return scene


def is_legacy(scene: Element) -> bool:
    """Whether the scene is in the dialect of Mitsuba 0.x."""
    return scene.get("version", "").startswith("0.")


def has_media(scene: Element) -> bool:
    return scene.find(".//medium") is not None


def find_parameter(plugin: Element, name: str) -> Element | None:
    """Find a parameter at any depth, spelt as either dialect does (`max_depth`, `maxDepth`)."""
    spellings = (name, name.replace("_", ""))
    return next((node for node in plugin.iter() if node.get("name", "").lower() in spellings), None)


def _expand(
    scene: Element, folder: Path, search: list[Path], defaults: dict[str, str]
) -> Iterator[Element]:
    for child in scene:
        _substitute(child, defaults)
        if child.tag == "default":
            defaults.setdefault(child.attrib["name"], child.attrib["value"])
        elif child.tag == "path":
            search.insert(0, folder / child.attrib["value"])
            yield Element("path", value=str(search[0]))
        elif child.tag == "include":
            file = _locate(child.attrib["filename"], [*search, folder])
            included = parse(file).getroot()
            if included.tag == "scene" and is_legacy(included) == is_legacy(scene):
                yield from _expand(included, file.parent, search, defaults)
            else:  # Renderers pick the dialect file by file, so this one has to stay a file.
                yield from (Element("default", name=k, value=v) for k, v in defaults.items())
                yield Element("include", filename=str(file))
        else:
            yield child


def _substitute(element: Element, defaults: dict[str, str]) -> None:
    if not defaults:
        return
    longest_first = sorted(defaults, key=len, reverse=True)
    reference = re.compile(rf"(?<!\\)\$({'|'.join(map(re.escape, longest_first))})")
    for node in element.iter():
        for key, text in node.items():
            node.set(key, reference.sub(lambda match: defaults[match[1]], text))


def _locate(name: str, folders: list[Path]) -> Path:
    for folder in folders:
        if (folder / name).is_file():
            return folder / name
    raise FileNotFoundError(f"cannot find the included file {name}")
