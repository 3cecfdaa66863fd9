"""Rewriting a scene into the one file that both renderers are given."""

import math
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, parse

from scene_xml import find_parameter, has_media, is_legacy, read_scene

DEFAULT_FILM_SIZE = {"width": 768, "height": 576}


@dataclass(frozen=True)
class Setup:
    """How a comparison samples the image. Everything else is the scene's own."""

    pixels: int
    samples: int
    sampler: str
    pixel_filter: str | None  # None keeps the scene's.


def rewrite_scene(source: Path, setup: Setup, target: Path) -> None:
    scene = read_scene(source)
    apply_setup(scene, setup)
    ElementTree(scene).write(target, encoding="utf-8")


def rewrite_for_light_tracer(file: Path) -> bool:
    """Returns whether it can render the scene, which it cannot with media."""
    tree = parse(file)
    for integrator in tree.iterfind("integrator"):
        integrator.set("type", "ptracer")
    for sampler in tree.iterfind("sensor/sampler"):
        sampler.set("type", "independent")
    tree.write(file, encoding="utf-8")
    return not has_media(tree.getroot())


def apply_setup(scene: Element, setup: Setup) -> None:
    sensor = scene.find("sensor")
    if sensor is None:
        raise ValueError("the scene has no sensor")
    _replace(scene, _path_integrator(scene))
    _replace(sensor, _film(sensor.find("film"), setup))
    _replace(sensor, _sampler(setup))
    if is_legacy(scene):
        _whiten_emitters(scene)


def _replace(parent: Element, plugin: Element) -> None:
    for old in parent.findall(plugin.tag):
        parent.remove(old)
    parent.append(plugin)


def _path_integrator(scene: Element) -> Element:
    original = scene.find("integrator")
    integrator = Element("integrator", type="volpath" if has_media(scene) else "path")
    if original is None:
        return integrator
    if original.get("type") == "direct":
        SubElement(integrator, "integer", name="max_depth", value="2")
    for name in ("max_depth", "hide_emitters"):
        if (parameter := find_parameter(original, name)) is not None:
            integrator.append(parameter)
    return integrator


def _film(original: Element | None, setup: Setup) -> Element:
    if original is None:
        original = Element("film")
    size = dict(DEFAULT_FILM_SIZE)
    for side in size:
        if (parameter := find_parameter(original, side)) is not None:
            size[side] = int(parameter.attrib["value"])
    scale = math.sqrt(setup.pixels / math.prod(size.values()))

    film = Element("film", type="hdrfilm")
    for side, length in size.items():
        SubElement(film, "integer", name=side, value=str(round(length * scale)))
    if setup.pixel_filter:
        SubElement(film, "rfilter", type=setup.pixel_filter)
    else:
        film.extend(original.findall("rfilter"))
    return film


def _sampler(setup: Setup) -> Element:
    sampler = Element("sampler", type=setup.sampler)
    SubElement(sampler, "integer", name="sample_count", value=str(setup.samples))
    return sampler


def _whiten_emitters(scene: Element) -> None:
    """An emitter's one-number spectrum was white in Mitsuba 0.x, but Mitsuba 3 tints it."""
    for spectrum in scene.iterfind(".//emitter/spectrum[@value]"):
        if ":" not in spectrum.attrib["value"]:
            spectrum.tag = "rgb"
