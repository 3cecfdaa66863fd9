"""Opening a stage, with its variants and its MaterialX files. No layer is ever saved."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from pxr import Ar, Sdf, Tf, Usd

from .files import Files
from .messages import Messages, StageError, text_of, tidied

# What a stand-in for a material of a .mtlx file holds.
DOCUMENT, MATERIAL = "scrimMtlx:document", "scrimMtlx:material"

SELECTION = re.compile(r"(?:(?P<prim>/[^{]*)\{)?(?:(?P<set>[^={}]+)=)?(?P<choice>[^={}]+)\}?")


def open_stage(variants: str, files: Files, messages: Messages) -> Usd.Stage:
    try:
        stage = Usd.Stage.Open(str(files.stage))
    except Tf.ErrorException as error:
        raise StageError(f"USD cannot open it: {text_of(error)}") from error
    stage.SetEditTarget(stage.GetSessionLayer())
    select_variants(stage, variants)
    if stage.GetCompositionErrors():
        stand_in_for_documents(stage, files, messages)
    for fault in stage.GetCompositionErrors():
        prim = fault.rootSite.path
        messages.warn("" if prim.IsAbsoluteRootPath() else prim, tidied(str(fault)))
    return stage


def layer_files(stage: Usd.Stage) -> list[Path]:
    paths = (str(layer.resolvedPath) for layer in stage.GetUsedLayers())
    return sorted({Path(Ar.SplitPackageRelativePathOuter(path)[0]) for path in paths if path})


def variant_sets(stage: Usd.Stage) -> Iterator[Usd.VariantSet]:
    for prim in stage.TraverseAll():
        if prim.HasVariantSets():
            yield from map(prim.GetVariantSet, prim.GetVariantSets().GetNames())


def list_variants(stage: Usd.Stage) -> str:
    choices: dict[str, set[str]] = {}
    for variant_set in variant_sets(stage):
        choices.setdefault(variant_set.GetName(), set()).update(variant_set.GetVariantNames())
    return "; ".join(f"{name}={'|'.join(sorted(names))}" for name, names in choices.items())


def is_selection_for(selection: re.Match[str], variant_set: Usd.VariantSet) -> bool:
    return (
        selection["prim"] in (None, str(variant_set.GetPrim().GetPath()))
        and selection["set"] in (None, variant_set.GetName())
        and selection["choice"] in variant_set.GetVariantNames()
    )


def select_variants(stage: Usd.Stage, text: str) -> None:
    """A selection may bring in other sets, so it goes on until nothing changes."""
    words = text.replace(",", " ").split()
    selections = [match for word in words if (match := SELECTION.fullmatch(word))]
    used: set[str] = set()
    selected: set[tuple[Sdf.Path, str]] = set()
    while selections:
        chosen = {}
        for variant_set in variant_sets(stage):
            key = variant_set.GetPrim().GetPath(), variant_set.GetName()
            for selection in selections:
                if key not in selected and is_selection_for(selection, variant_set):
                    chosen[key] = selection["choice"]
                    used.add(selection.string)
        if not chosen:
            break
        with Sdf.ChangeBlock():
            for (path, name), choice in chosen.items():
                Sdf.CreatePrimInLayer(stage.GetSessionLayer(), path).variantSelections[name] = (
                    choice
                )
        selected.update(chosen)
    for word in words:
        if word not in used:
            raise StageError(f'it has no variant "{word}"; it has {list_variants(stage) or "none"}')


def stand_in_for_documents(stage: Usd.Stage, files: Files, messages: Messages) -> None:
    """usd-core cannot compose a .mtlx file. A layer with a Material for each of its own can be."""
    stand_ins: dict[Path, Sdf.Layer] = {}
    with Sdf.ChangeBlock():
        for layer in stage.GetUsedLayers():
            for name in layer.GetCompositionAssetDependencies():
                if not name.lower().endswith(".mtlx"):
                    continue
                resolved = Ar.GetResolver().Resolve(layer.ComputeAbsolutePath(name))
                path = files.on_disk(str(resolved)) if resolved else files.beside(layer, name)
                try:
                    if path not in stand_ins:
                        stand_ins[path] = stand_in_for(path)
                    layer.UpdateCompositionAssetDependency(name, stand_ins[path].identifier)
                except (OSError, ElementTree.ParseError) as error:
                    messages.warn("", f'cannot read "{files.name_of(path)}": {error}')


def stand_in_for(path: Path) -> Sdf.Layer:
    """Laid out as USD's own MaterialX plug-in would."""
    layer = Sdf.Layer.CreateAnonymous(path.stem + ".usda")
    top = Sdf.PrimSpec(layer, "MaterialX", Sdf.SpecifierDef)
    layer.defaultPrim = top.name
    materials = Sdf.PrimSpec(top, "Materials", Sdf.SpecifierDef)
    elements = ElementTree.parse(path).getroot().findall("surfacematerial[@name]")
    for name in dict.fromkeys(element.attrib["name"] for element in elements):
        prim = Sdf.PrimSpec(materials, Tf.MakeValidIdentifier(name), Sdf.SpecifierDef, "Material")
        for attribute, value in ((DOCUMENT, str(path)), (MATERIAL, name)):
            Sdf.AttributeSpec(prim, attribute, Sdf.ValueTypeNames.String).default = value
    return layer
