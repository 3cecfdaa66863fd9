"""A network of UsdShade's shaders, written as a MaterialX document."""

import re
import struct
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from pxr import Sdf, Usd, UsdShade

from .blender import turns_anticlockwise
from .files import Files, first_file
from .messages import Messages

SURFACES = {"UsdPreviewSurface", "standard_surface", "open_pbr_surface", "gltf_pbr"}
TYPE = re.compile(
    r"(float[234]?|int(eger)?|boolean|string|filename|color[34]|vector[234]?|normal|point"
    r"|matrix(33|44)?|\w*shader|material|[bev]df)(?=[A-Z]|$)"
)
WIDTHS = {"float": 1, "vector2": 2, "vector3": 3, "color3": 3, "vector4": 4, "color4": 4}
USD_TYPES = {"float2": "vector2", "float3": "vector3", "float4": "vector4", "int": "integer"}
USD_TYPES |= dict.fromkeys(("vector", "normal", "point"), "vector3")
# The ids of these name the type of an input.
RESULTS = dict.fromkeys(("extract", "dotproduct", "magnitude", "distance", "randomfloat"), "float")
RESULTS |= {"normalmap": "vector3", "randomcolor": "color3"}
RESULTS |= dict.fromkeys(("UsdUVTexture", "separate2", "separate3", "separate4"), "multioutput")
RESULTS |= dict.fromkeys(SURFACES, "surfaceshader")
# Exporters give UsdPreviewSurface's nodes other types than they have, which USD forgives.
PREVIEW_TYPES = dict.fromkeys(("diffuseColor", "emissiveColor", "specularColor"), "color3")
PREVIEW_TYPES |= dict.fromkeys(
    (
        "metallic",
        "roughness",
        "opacity",
        "ior",
        "occlusion",
        "displacement",
        "clearcoat",
        "clearcoatRoughness",
    ),
    "float",
)
TRUE_TYPES = {
    "UsdPreviewSurface": PREVIEW_TYPES | {"normal": "vector3"},
    "UsdUVTexture": {"st": "vector2"} | dict.fromkeys(("scale", "bias", "fallback"), "vector4"),
    "UsdTransform2d": dict.fromkeys(("in", "scale", "translation"), "vector2"),
}
WRAPS = ("black", "clamp", "repeat", "mirror", "useMetadata", "periodic", "constant")
TOKENS = {"wrapS": WRAPS, "wrapT": WRAPS, "sourceColorSpace": ("auto", "raw", "sRGB")}
TEXTURE_OUTPUTS = dict.fromkeys("rgba", "float") | {"rgb": "color3", "rgba": "color4"}

# Exporters write these, and no renderer reads them.
NONSTANDARD_INPUTS = {("UsdPreviewSurface", "specular"), ("UsdUVTexture", "isSRGB")}
UNREADABLE_IMAGES = {".ptx", ".rat"}


def category_of(shader: UsdShade.Shader) -> tuple[str, str | None]:
    """And the type that its id names, as in ND_add_color3 or UsdPrimvarReader_float2."""
    first, *words = (shader.GetShaderId() or "").removeprefix("ND_").split("_")
    types = [match[1] for word in words if (match := TYPE.match(word))]
    plain = [first]
    for word in words:
        if TYPE.match(word) or word.isdigit():
            break
        plain.append(word)
    return "_".join(plain), USD_TYPES.get(types[-1], types[-1]) if types else None


def type_of(attribute: Usd.Attribute) -> str:
    name = str(attribute.GetTypeName().scalarType)
    if match := re.fullmatch(r"([a-zA-Z]+)([234])[hfd]?", name):
        role, width = match.groups()
        if role == "matrix":
            return f"matrix{width}{width}"
        return f"color{width}" if role == "color" else f"vector{width}"
    plain = {"asset": "filename", "bool": "boolean", "int": "integer", "uint": "integer"}
    return "float" if name in ("float", "double", "half") else plain.get(name, "string")


def text_of(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else ", ".join(map(str, np.ravel(np.asarray(value))))


def resized(value: object, width: int, filler: float) -> object:
    numbers = np.ravel(np.asarray(value, np.float64)).tolist()
    return (numbers * width if len(numbers) == 1 else numbers + [filler] * width)[:width]


def color_space_of(attribute: Usd.Attribute, inherits: bool) -> str:
    """Empty if nothing says."""
    name = attribute.GetColorSpace()
    if not name and inherits and hasattr(Usd, "ColorSpaceAPI"):
        name = Usd.ColorSpaceAPI.ComputeColorSpaceName(attribute, None)
    return "" if name.lower() in ("auto", "unknown") else "raw" if name == "identity" else str(name)


def is_raw_by_default(path: Path) -> bool:
    """USD takes only images of three or four bytes a pixel for sRGB."""
    with path.open("rb") as file:
        start = file.read(1 << 16)
    if start.startswith(b"\x89PNG") and len(start) > 25 and b"sRGB" not in start[:1024]:
        bits, color_type = start[24:26]
        return bits == 16 or color_type in (0, 4)
    place = 2
    while start.startswith(b"\xff\xd8") and place + 10 <= len(start):
        _, marker, length = struct.unpack_from(">BBH", start, place)
        if marker in (0xC0, 0xC1, 0xC2):
            return start[place + 9] == 1
        place += 2 + length
    return False


class Network:
    """What leads to one surface shader."""

    def __init__(self, files: Files, messages: Messages, time: float) -> None:
        self.files, self.messages, self.time = files, messages, time
        self.root = Element("materialx", version="1.39")
        self.elements: dict[Sdf.Path, Element] = {}
        self.names: set[str] = set()

    def text(self) -> str:
        return tostring(self.root, encoding="unicode")

    def add(self, category: str, name: str, type: str) -> Element:
        while name in self.names:
            name += "_"
        self.names.add(name)
        return SubElement(self.root, category, name=name, type=type)

    def element_of(self, shader: UsdShade.Shader) -> Element:
        prim = shader.GetPrim()
        if prim.GetPath() in self.elements:
            return self.elements[prim.GetPath()]
        category, type = category_of(shader)
        type = RESULTS.get(category, type)
        if type is None:
            outputs = [type_of(output.GetAttr()) for output in shader.GetOutputs()]
            type = outputs[0] if len(outputs) == 1 else "multioutput"
        is_color = category == "geomcolor"
        category = "geompropvalue" if is_color else re.sub(r"\W", "_", category, flags=re.ASCII)
        if not category[:1].isalpha():
            category = "shader" + category
        element = self.elements[prim.GetPath()] = self.add(category, prim.GetName(), type)
        if is_color:
            SubElement(element, "input", name="geomprop", type="string", value="displayColor")
            return element
        if shader.GetShaderId() == "ND_standard_surface_surfaceshader_100":
            element.set("version", "1.0.0")
        for given in shader.GetInputs():
            name = given.GetBaseName()
            if (category, name) in NONSTANDARD_INPUTS:
                self.messages.add("note", prim, f'"{name}" is no input of {category}')
            elif settings := self.settings_of(given, element):
                if name == "axis" and turns_anticlockwise(shader):
                    settings["value"] = text_of(-given.Get(self.time))
                SubElement(element, "input", settings, name=name)
        if shader.GetShaderId() == "UsdUVTexture":  # MaterialX's own would repeat.
            for name in ("wrapS", "wrapT"):
                if element.find(f"input[@name='{name}']") is None:
                    SubElement(element, "input", name=name, type="string", value="black")
        return element

    def settings_of(self, given: UsdShade.Input, owner: Element) -> dict[str, str] | None:
        """None if it has no value."""
        sources = given.GetValueProducingAttributes()
        if not sources:
            if given.GetAttr().HasAuthoredConnections() and not given.HasConnectedSource():
                self.messages.warn(given.GetPrim(), f'"{given.GetBaseName()}" leads nowhere')
            return None
        name, source = given.GetBaseName(), sources[0]
        type = TRUE_TYPES.get(owner.tag, {}).get(name) or type_of(given.GetAttr())
        if UsdShade.Output.IsOutput(source):
            if type not in ("filename", "string"):
                return self.link_to(source, type)
            self.messages.warn(given.GetPrim(), f'"{name}" cannot come from another shader')
            return None
        if type == "filename" or name == "file":
            return self.image_of(source, owner)
        value = source.Get(self.time)
        if value is None:
            return None
        if name == "opacityMode" and isinstance(value, str):
            return {"type": "integer", "value": str(int(value == "presence"))}
        if owner.tag == "UsdUVTexture" and name in TOKENS:
            return self.token_of(given, str(value))
        if name in TRUE_TYPES.get(owner.tag, {}):
            value = resized(value, WIDTHS[type], 0 if name == "bias" else 1)
        else:
            type = type_of(source)
        settings = {"type": type, "value": text_of(value)}
        space = color_space_of(source, inherits=True) if type.startswith("color") else ""
        return settings | {"colorspace": space} if space else settings

    def token_of(self, given: UsdShade.Input, word: str) -> dict[str, str] | None:
        for known in TOKENS[given.GetBaseName()]:
            if known.lower() == word.lower().replace("linear", "raw"):
                return {"type": "string", "value": known}
        self.messages.warn(given.GetPrim(), f'"{given.GetBaseName()}" cannot be "{word}"')
        return None

    def link_to(self, output: Usd.Attribute, wanted: str) -> dict[str, str]:
        """UsdPreviewSurface's networks may join ports of different widths."""
        source = self.element_of(UsdShade.Shader(output.GetPrim()))
        type = source.attrib["type"]
        link = {"nodename": source.attrib["name"]}
        if type == "multioutput":
            link["output"] = output.GetBaseName()
            if source.tag == "UsdUVTexture" and link["output"] not in TEXTURE_OUTPUTS:
                link["output"] = "rgba"
            type = TEXTURE_OUTPUTS.get(link["output"], "float")
        if type in WIDTHS and wanted in WIDTHS and WIDTHS[type] not in (1, WIDTHS[wanted]):
            converter = self.add("convert", f"{link['nodename']}_as_{wanted}", wanted)
            SubElement(converter, "input", link, name="in", type=type)
            return {"type": wanted, "nodename": converter.attrib["name"]}
        return link | {"type": wanted}

    def image_of(self, source: Usd.Attribute, owner: Element) -> dict[str, str] | None:
        path = self.files.path_in(source, self.time)
        if path is None:
            return None
        name, found = self.files.name_of(path), first_file(path)
        # Scrim looks for a lone image in other spellings, and warns of it.
        if path.suffix in UNREADABLE_IMAGES or (found is None and "<UDIM>" in name):
            problem = "find" if found is None else "read"
            self.messages.warn(
                source.GetPrim(), f'cannot {problem} "{name}", so it has its default'
            )
            return None
        space = color_space_of(source, inherits=False)
        if not space and owner.tag == "UsdUVTexture" and found and is_raw_by_default(found):
            space = "raw"
        return {"type": "filename", "value": name} | ({"colorspace": space} if space else {})
