"""Choosing which scenes to run."""

from pathlib import Path

ASSETS = Path(__file__).resolve().parents[2] / "assets"
OWN_SCENES = ASSETS / "scenes"
HEADLINE = ("cornell-box", "veach-mis", "veach-bidir", "matpreview", "staircase", "living-room")


def choose_scenes(folder: Path, only: list[str] | None) -> dict[str, Path]:
    """Map names to scene files: those asked for, else the headline set, else all there are."""
    found = _find_scenes(folder)
    if not found:
        raise LookupError(f"no scenes in {folder}")
    names = only or list(HEADLINE if found.keys() >= set(HEADLINE) else found)
    if missing := [name for name in names if name not in found]:
        raise LookupError(f"no {', '.join(missing)} in {folder}; it has {', '.join(found)}")
    return {name: found[name] for name in names}


def _find_scenes(folder: Path) -> dict[str, Path]:
    """A scene is a loose XML file, or a folder that holds one."""
    if (folder / "scene.xml").is_file():
        return {folder.resolve().name: folder / "scene.xml"}
    found = {file.stem: file for file in folder.glob("*.xml")}
    for child in {file.parent for file in folder.glob("*/*.xml")}:
        # Variants of a scene add a suffix to its name, so the shortest is the plain one.
        found[child.name] = min(
            child.glob("*.xml"), key=lambda file: (file.stem != "scene", len(file.stem), file.stem)
        )
    return dict(sorted(found.items()))
