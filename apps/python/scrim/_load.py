"""Scenes from files and from Mitsuba's dictionaries."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _checks as check
from . import _core
from ._drafts import ROOT, Draft, Drafter, inserted
from ._errors import Error, error_from
from ._scene import Scene


def _definition(name: object, value: object) -> tuple[str, str]:
    key = check.text("each name in defines", name)
    if isinstance(value, bool):
        return key, str(value).lower()
    if isinstance(value, str | os.PathLike):
        return key, check.path(f"defines[{key!r}]", value)
    return key, ", ".join(map(str, check.array(f"defines[{key!r}]", value).flat))


def load(
    path: check.StrPath,
    *,
    defines: Mapping[str, object] | None = None,
    search_folders: Iterable[check.StrPath] = (),
    frame: int | None = None,
    environment: check.StrPath = "",
    aspect: float = 4 / 3,
) -> Scene:
    """Reads a scene or an asset, in any format that `scrim render` does.

    `defines` gives values to a file's `$name`s, and `frame` is also `$frame`. `environment`
    replaces the scene's with an HDRI, a built-in lighting such as "studio", or "none". An asset
    without a camera is framed for a picture whose width over its height is `aspect`.
    """
    options = _core.LoadOptions()
    pairs = check.items("defines", {} if defines is None else defines)
    options.definitions = [_definition(name, value) for name, value in pairs]
    options.search_folders = check.each(check.path, "search_folders", search_folders)
    options.frame = check.optional(check.integer, "frame", frame)
    options.environment = check.path("environment", environment)
    options.aspect = check.number("aspect", aspect, 1e-6, 1e6)
    scene = Scene()
    scene._native = _core.load_scene(check.path("path", path), options)
    diagnostics = scene._native.diagnostics()
    if any(entry.severity == _core.Severity.error for entry in diagnostics):
        raise error_from(diagnostics)
    return scene


def _type_of(entry: object) -> str:
    type = entry.get("type") if isinstance(entry, Mapping) else None
    return type if isinstance(type, str) else ""


def load_dict(dictionary: Mapping[str, Any]) -> Scene:
    """Makes a scene from what `mitsuba.load_dict` takes, with Mitsuba's own values or NumPy's.

    The keys of the scene become the ids of its nodes. A dictionary of one object gives a scene of
    that alone, which may be used as a value in another dictionary.
    """
    entries = check.items("dictionary", dictionary)
    scene = Scene()
    native = scene._native
    drafter = Drafter(native, None)
    if _type_of(dictionary) != "scene":
        draft = drafter.value("scene", "scene", "", dictionary)
        if not isinstance(draft, Draft):
            raise Error(f"{_type_of(dictionary)} is a value; put its dictionary where it is used")
        native.append(ROOT, "", draft.insert(native), drafter.where())
        return scene

    tops = []
    for key, entry in entries:
        if check.text("each key", key) in ("type", "id"):
            continue
        with drafter.under(key):
            if _type_of(entry) == "resources":
                native.search_folders = [
                    check.path('"path"', entry.get("path")),
                    *native.search_folders,
                ]
            else:
                tops.append((key, drafter.value("scene", "scene", key, entry), drafter.where()))
    for key, top, _ in tops:
        if isinstance(top, Draft) and drafter.claim(key):
            top.ids.append(key)
    for key, top, where in tops:
        native.append(ROOT, "" if isinstance(top, Draft) else key, inserted(native, top), where)
    return scene
