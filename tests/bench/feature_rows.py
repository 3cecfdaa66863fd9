"""What `features.py` measures. A new feature adds a row to `ROWS`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from edits import Edit, fractal, integrator, light_groups, material, plugin_parameters, stack
from scenes import ASSETS


@dataclass(frozen=True)
class Subject:
    file: Path
    defines: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Variant:
    label: str
    edits: Sequence[Edit] = ()
    flags: Sequence[str] = ()  # For `scrim render`.
    subject: Subject | None = None  # In place of the row's.


@dataclass(frozen=True)
class Row:
    """Its ratios are `variant` over `baseline`."""

    subject: Subject
    variant: Variant
    baseline: Variant
    same_picture: bool = False  # Errors compare only if both converge to one image.


def bounces(count: int, roulette: bool = True) -> Variant:
    depth = count + 1  # `max_depth` counts the camera's segment too.
    if roulette:
        return Variant(f"{count} bounces", [integrator(max_depth=depth)])
    return Variant("no roulette", [integrator(max_depth=depth, rr_depth=depth + 1)])


def two_coats(only: str | None = None) -> Variant:
    coated = material("al_surface", only=only, specular2_strength=1.0)
    return Variant("al_surface with both coats", [coated])


def diffuse(only: str | None = None) -> Variant:
    return Variant("diffuse", [material("diffuse", only=only)])


def stacked(count: int, coats: bool = False) -> Variant:
    label = f"stack of {count}" + (", half coats" if coats else "")
    return Variant(label, [stack(count, coats=coats)])


def layers(*flags: str) -> Variant:
    return Variant(" ".join(flags) or "beauty alone", [light_groups(8)], flags)


def openpbr(only: str | None = None) -> Variant:
    plain = material("openpbr", only=only, base_color=0.5)
    return Variant("openpbr with base and specular", [plain])


def kulla_conty(only: str | None = None) -> Variant:
    return Variant("kulla_conty", [material("kulla_conty", only=only)])


def whole_openpbr(label: str, **changes: bool | float) -> Variant:
    """All that scatters. With emission, every wall would be a lamp, in another picture."""
    everything = material(
        "openpbr",
        base_color=0.5,
        base_metalness=0.3,
        base_diffuse_roughness=0.5,
        specular_roughness_anisotropy=0.5,
        transmission_weight=0.2,
        transmission_dispersion_scale=1.0,
        subsurface_weight=0.3,
        subsurface_color=0.5,
        subsurface_radius=0.01,
        coat_weight=0.8,
        coat_color=0.9,
        coat_roughness=0.2,
        coat_roughness_anisotropy=0.5,
        fuzz_weight=0.5,
        thin_film_weight=0.8,
    )
    return Variant(f"openpbr with {label}", [everything, plugin_parameters("bsdf", **changes)])


SORTED = layers("--aov", "light_groups,shading")
PLAIN = material("al_surface", only="material")
ROOM = Subject(ASSETS / "scenes/room/scene.xml")
BALL = Subject(ASSETS / "ball/scene.xml")
GLASS = Subject(BALL.file, {"material": "glass"})

YARD = Subject(ASSETS / "examples/prelit/scene.xml")
TRUE_YARD = Subject(YARD.file.with_name("set.xml"), {"cg": "cg"})

ROWS = {
    "roulette-room": Row(ROOM, bounces(45, roulette=False), bounces(45), same_picture=True),
    "roulette-glass": Row(GLASS, bounces(45, roulette=False), bounces(45), same_picture=True),
    "depth-room": Row(ROOM, bounces(45), bounces(3)),
    "depth-glass": Row(GLASS, bounces(45), bounces(3)),
    "coats-room": Row(ROOM, two_coats(), diffuse()),
    "coats-ball": Row(BALL, two_coats(only="material"), diffuse(only="material")),
    "openpbr-room": Row(ROOM, openpbr(), kulla_conty()),
    "openpbr-ball": Row(BALL, openpbr(only="material"), kulla_conty(only="material")),
    "layered-openpbr-room": Row(
        ROOM,
        whole_openpbr(
            "all but glass and subsurface", transmission_weight=0.0, subsurface_weight=0.0
        ),
        diffuse(),
    ),
    "thin-openpbr-room": Row(
        ROOM, whole_openpbr("everything, thin-walled", geometry_thin_walled=True), diffuse()
    ),
    "whole-openpbr-room": Row(ROOM, whole_openpbr("everything"), diffuse()),
    "layers-room": Row(ROOM, SORTED, layers()),
    "layers-ball": Row(BALL, SORTED, layers()),
    "all-layers-room": Row(ROOM, layers("--aov", "all"), layers()),
    "learning-room": Row(
        ROOM,
        Variant("no learning", flags=["--no-learning"]),
        Variant("learning"),
        same_picture=True,
    ),
    "learning-ball": Row(
        BALL,
        Variant("no learning", flags=["--no-learning"]),
        Variant("learning"),
        same_picture=True,
    ),
    "stack-room": Row(ROOM, stacked(16), stacked(1)),
    "coat-stack-room": Row(ROOM, stacked(16, coats=True), stacked(1)),
    "fractal-ball": Row(
        BALL,
        Variant("fractal colour and bump", [PLAIN, fractal("material", "diffuse_color", "bump")]),
        Variant("plain al_surface", [PLAIN]),
    ),
    "prelit": Row(YARD, Variant("prelit"), Variant("all CG", subject=TRUE_YARD), same_picture=True),
}
