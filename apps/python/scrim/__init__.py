"""Scrim, a CPU path tracer.

    scene = scrim.load("shot.xml")
    scene["key"]["exposure"] = 1
    image = scrim.Session(scene, spp=64).render()
    scrim.write_image("shot.exr", image)

Bad input raises `Error`. What may spoil a picture is a `SceneWarning`.
"""

from importlib.metadata import version as _version

from ._compare import Comparison, compare
from ._compositing import can_denoise, denoise, regrade, swap_plate
from ._context import Context
from ._errors import Diagnostic, Error, NotFoundError, SceneWarning
from ._files import bake_environment, merge_shards, read_image, write_image
from ._image import Image, Window
from ._load import load, load_dict
from ._scene import Node, Scene
from ._session import RenderStats, SceneInfo, Session, render
from ._settings import Settings
from ._transforms import look_at, rotate, scale, translate
from ._values import Animation, Blackbody, Spectrum

__version__ = _version("scrim")

__all__ = [
    "Animation",
    "Blackbody",
    "Comparison",
    "Context",
    "Diagnostic",
    "Error",
    "Image",
    "Node",
    "NotFoundError",
    "RenderStats",
    "Scene",
    "SceneInfo",
    "SceneWarning",
    "Session",
    "Settings",
    "Spectrum",
    "Window",
    "bake_environment",
    "can_denoise",
    "compare",
    "denoise",
    "load",
    "load_dict",
    "look_at",
    "merge_shards",
    "read_image",
    "regrade",
    "render",
    "rotate",
    "scale",
    "swap_plate",
    "translate",
    "write_image",
]

# So that tracebacks and `help` give the names that users write.
for _name in __all__:
    globals()[_name].__module__ = __name__
