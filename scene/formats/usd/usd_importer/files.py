"""The files that a stage names. Those inside a .usdz are unpacked, since Scrim reads from disk."""

import glob
import os
import zipfile
from pathlib import Path

from pxr import Ar, Sdf, Usd

from .messages import PrimError


class Files:
    def __init__(self, stage_path: str, scratch: str) -> None:
        self.stage = Path(os.path.normpath(Path(stage_path).absolute()))
        self.folder = self.stage.parent
        self.scratch = Path(scratch) if scratch else None
        self.packages: dict[Path, Path] = {}

    def name_of(self, path: Path) -> str:
        """As Scrim looks for it: in the scratch folder, or beside the stage."""
        for folder in filter(None, (self.scratch, self.folder)):
            if path.is_relative_to(folder):
                return str(path.relative_to(folder))
        return str(path)

    def on_disk(self, resolved: str) -> Path:
        outer, inner = Ar.SplitPackageRelativePathOuter(resolved)
        path = Path(outer)
        while inner:
            member, inner = Ar.SplitPackageRelativePathOuter(inner)
            path = self.unpack(path) / member
        return Path(os.path.normpath(path))

    def beside(self, layer: Sdf.Layer, name: str) -> Path:
        """For a name that USD cannot resolve, such as one with <UDIM> in it."""
        resolved = str(layer.resolvedPath)
        if resolved.lower().endswith(".usdz"):
            package = self.on_disk(resolved)
            with zipfile.ZipFile(package) as archive:
                anchor = self.unpack(package) / archive.namelist()[0]
        else:
            anchor = self.on_disk(resolved) if resolved else self.folder / "layer"
        return Path(os.path.normpath(anchor.parent / name.replace("\\", "/")))

    def path_in(self, attribute: Usd.Attribute, time: float) -> Path | None:
        """None if it names no file. The file may be missing."""
        value = attribute.Get(time) if attribute else None
        asset = Sdf.AssetPath(value) if isinstance(value, str) else value
        if asset is None or not asset.path:
            return None
        if asset.resolvedPath and "<UDIM>" not in asset.path:
            return self.on_disk(asset.resolvedPath)
        specs = attribute.GetPropertyStack(time)
        giving = (spec for spec in specs if spec.HasDefaultValue() or spec.HasInfo("timeSamples"))
        return self.beside(next(giving, specs[0]).layer, asset.path)

    def unpack(self, package: Path) -> Path:
        if package in self.packages:
            return self.packages[package]
        if self.scratch is None:
            raise PrimError(f"there is no temporary folder to unpack {package.name} into")
        folder = self.scratch / f"{package.stem}.{len(self.packages)}"
        try:
            with zipfile.ZipFile(package) as archive:
                members = archive.infolist()
                if sum(member.file_size for member in members) > package.stat().st_size:
                    raise PrimError(f"{package.name} is compressed, which a .usdz may not be")
                for member in members:
                    if Path(member.filename).suffix not in (".usd", ".usda", ".usdc"):
                        archive.extract(member, folder)
        except (OSError, zipfile.BadZipFile) as error:
            raise PrimError(f"cannot unpack {package.name}: {error}") from error
        self.packages[package] = folder
        return folder


def first_file(path: Path) -> Path | None:
    """It, or its first tile. None if there is neither."""
    pattern = glob.escape(str(path)).replace("<UDIM>", "1[0-9][0-9][0-9]")
    return min(map(Path, glob.glob(pattern)), default=None)  # noqa: PTH207
