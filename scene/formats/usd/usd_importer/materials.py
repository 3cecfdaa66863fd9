"""Materials: bound ones through Scrim's MaterialX reader, or else `displayColor`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from pxr import Sdf, Usd, UsdGeom, UsdShade

from .composition import DOCUMENT, MATERIAL
from .context import Site
from .files import Files
from .messages import Messages
from .networks import SURFACES, Network, category_of, text_of, type_of
from .output import Node, rgb
from .primvars import finite_rows

GREY = (0.5, 0.5, 0.5)
DISPLAY_DOCUMENT = """<materialx version="1.39">
<geompropvalue name="color" type="color3">
<input name="geomprop" type="string" value="displayColor"/>
<input name="default" type="color3" value="0.5, 0.5, 0.5"/>
</geompropvalue>
<geompropvalue name="opacity" type="float">
<input name="geomprop" type="string" value="displayOpacity"/>
<input name="default" type="float" value="1"/>
</geompropvalue>
<open_pbr_surface name="display" type="surfaceshader">
<input name="specular_weight" type="float" value="0"/>
<input name="base_color" type="color3" nodename="color"/>
<input name="geometry_opacity" type="float" {opacity}/>
</open_pbr_surface>
</materialx>"""


def shared_path_of(material: UsdShade.Material) -> Sdf.Path:
    """The same for all the instances of a prototype that holds it."""
    prim = material.GetPrim()
    return (prim.GetPrimInPrototype() if prim.IsInstanceProxy() else prim).GetPath()


def used_by(name: str, path: Path) -> ElementTree.Element:
    """What one material of a .mtlx file leads to, and any graph that defines a node."""
    unused = {element.get("name"): element for element in ElementTree.parse(path).getroot()}
    used = ElementTree.Element("materialx")
    names = [name, *(key for key, element in unused.items() if element.get("nodedef"))]
    for key in names:  # The list grows meanwhile.
        if key in unused:
            used.append(unused.pop(key))
            names += [
                port.get("nodename") or port.get("nodegraph") for port in used[-1].iter("input")
            ]
    return used


@dataclass
class Material:
    node: Node
    primvars: set[str] = field(default_factory=set)  # That it reads.
    uv_sets: list[str] = field(default_factory=list)  # Those of them that have two numbers.
    reads_tangents: bool = False
    reads_images: bool = False

    @classmethod
    def of_document(cls, node: Node, document: ElementTree.Element) -> "Material":
        material = cls(node)
        for element in document.iter():
            material.reads_images |= element.find("input[@name='file']") is not None
            for given in element.findall("input"):
                name, value = given.get("name", ""), given.get("value")
                if name in ("geomprop", "varname") and value:
                    material.primvars.add(value)
                    if element.get("type") == "vector2":
                        material.uv_sets.append(value)
                if "anisotropy" in name or name.endswith("normal"):
                    material.reads_tangents |= value is None or (
                        "," not in value and value.strip("0.") != ""
                    )
        return material


class Materials:
    def __init__(self, purposes: list[str], files: Files, messages: Messages, time: float) -> None:
        self.purposes, self.files, self.messages, self.time = purposes, files, messages, time
        self.by_prim: dict[Sdf.Path, Material | None] = {}
        self.for_display: dict[object, Material] = {}

    def binding_of(self, prim: Usd.Prim) -> tuple[UsdShade.Material, Usd.Relationship]:
        for purpose in self.purposes:
            material, binding = UsdShade.MaterialBindingAPI(prim).ComputeBoundMaterial(purpose)
            if material:
                break
        return material, binding

    def bound_to(self, prim: Usd.Prim) -> Material | None:
        material, binding = self.binding_of(prim)
        if not material:
            binding = binding or prim.GetRelationship("material:binding")
            for target in binding.GetTargets()[-1:] if binding else []:
                self.messages.warn(
                    prim, f"its material {target} is missing, so it shows its displayColor"
                )
            return None
        own, key = material.GetPrim(), shared_path_of(material)
        if key not in self.by_prim:
            self.by_prim[key] = None
            with self.messages.guarding(own):
                self.by_prim[key] = self.translate(material)
        return self.by_prim[key]

    def of(self, site: Site, primvars: Mapping[str, UsdGeom.Primvar]) -> Material:
        return self.bound_to(site.prim) or self.display(site, primvars)

    def translate(self, material: UsdShade.Material) -> Material | None:
        prim = material.GetPrim()
        node = Node("bsdf", "materialx", str(prim.GetPath()), id=str(prim.GetPath()))
        shaders = [material.ComputeSurfaceSource(context)[0] for context in ("mtlx", "")]
        for shader in filter(None, shaders):
            if category_of(shader)[0] not in SURFACES:
                continue
            if shaders[0] and shader is not shaders[0]:
                problem = f'Scrim does not know its shader "{shaders[0].GetShaderId()}"'
                self.messages.warn(prim, f"{problem}, so its preview is used")
            self.warn_of_displacement(material)
            network = Network(self.files, self.messages, self.time)
            network.element_of(shader)
            return Material.of_document(node.set(document={"file": network.text()}), network.root)
        if prim.HasAttribute(DOCUMENT):
            return self.from_file(material, node)
        sources = (output.GetValueProducingAttributes() for output in material.GetSurfaceOutputs())
        others = [UsdShade.Shader(found[0].GetPrim()) for found in sources if found]
        known = [shader.GetShaderId() or str(shader.GetPath()) for shader in others if shader]
        problem = (
            f'Scrim does not know its shader "{known[0]}"' if known else "it has no surface shader"
        )
        self.messages.warn(prim, f"{problem}, so its prims show their displayColor")
        return None

    def from_file(self, material: UsdShade.Material, node: Node) -> Material:
        """The inputs that the stage gives it replace those of the file."""
        prim = material.GetPrim()
        path = Path(prim.GetAttribute(DOCUMENT).Get())
        node.set(
            filename={"file": self.files.name_of(path)}, material=prim.GetAttribute(MATERIAL).Get()
        )
        for given in material.GetInputs():
            for source in given.GetValueProducingAttributes()[:1]:
                if UsdShade.Output.IsOutput(source):
                    self.messages.warn(
                        prim, f'the connection of "{given.GetBaseName()}" is not followed'
                    )
                elif type_of(source) != "filename":
                    node.set(**{given.GetBaseName(): text_of(source.Get(self.time))})
                elif image := self.files.path_in(source, self.time):
                    node.set(**{given.GetBaseName(): self.files.name_of(image)})
        if prim.GetAllChildren():
            self.messages.warn(
                prim, "only its own inputs change a .mtlx file, and not its children's"
            )
        return Material.of_document(node, used_by(prim.GetAttribute(MATERIAL).Get(), path))

    def warn_of_displacement(self, material: UsdShade.Material) -> None:
        """That of a UsdPreviewSurface is left to the MaterialX reader."""
        shader = material.ComputeDisplacementSource("mtlx")[0]
        given = shader.GetInput("displacement") if shader else None
        if (
            given
            and category_of(shader)[0] not in SURFACES
            and (given.HasConnectedSource() or given.Get(self.time))
        ):
            self.messages.warn(material.GetPrim(), "its displacement is not followed")

    def display(self, site: Site, primvars: Mapping[str, UsdGeom.Primvar]) -> Material:
        """Lambertian. One material serves all the prims of a colour, or all whose colour varies."""

        def constant(name: str, fallback: tuple[float, ...]) -> tuple[float, ...] | None:
            if name not in primvars:
                return None if name in site.offered else fallback
            values = primvars[name].Get(self.time)
            rows = finite_rows(values if primvars[name].GetTypeName().isArray else [values])
            if rows is None:
                return fallback
            return tuple(rows[0].clip(0, 1).tolist()) if len(rows) == 1 else None

        color, opacity = constant("displayColor", GREY), constant("displayOpacity", (1.0,))
        key = (color, opacity) if color and opacity else opacity == (1,)
        if key not in self.for_display:
            if color and opacity:
                node = site.node("bsdf", "openpbr").set(
                    base_color=rgb((color * 3)[:3]), specular_weight=0.0
                )
                material = Material(node.set(geometry_opacity=opacity[0]))
            else:
                text = DISPLAY_DOCUMENT.format(opacity='value="1"' if key else 'nodename="opacity"')
                names = {"displayColor"} if key else {"displayColor", "displayOpacity"}
                material = Material(site.node("bsdf", "materialx").set(document=text), names)
            self.for_display[key] = material
        return self.for_display[key]
