"""UsdRenderSettings. What its first product states wins."""

from typing import Any

from pxr import Sdf, Usd, UsdRender

from .messages import Messages, counted


class Settings:
    def __init__(self, prim: Usd.Prim | None, messages: Messages) -> None:
        self.prim, self.messages = prim, messages
        self.prims = [prim] if prim else []
        targets = UsdRender.Settings(prim).GetProductsRel().GetForwardedTargets() if prim else []
        if prim and targets and (product := prim.GetStage().GetPrimAtPath(targets[0])):
            self.prims.insert(0, product)
            messages.add("note", prim, "its products name no outputs here; -o and --aov do")

    def get(self, name: str, fallback: object = None) -> Any:  # noqa: ANN401
        attributes = [given for prim in self.prims if (given := prim.GetAttribute(name))]
        authored = [given for given in attributes if given.HasAuthoredValue()]
        value = (authored or attributes)[0].Get() if attributes else None
        return fallback if value is None else value

    def camera(self) -> Sdf.Path | None:
        links = (prim.GetRelationship("camera") for prim in self.prims)
        return next((path for link in links if link for path in link.GetForwardedTargets()), None)

    def binding_purposes(self) -> list[str]:
        """Each falls back on the binding for all purposes. A preview is better than no material."""
        names = [
            name
            for name in self.get("materialBindingPurposes", [])
            if name not in ("", "allPurpose")
        ]
        return list(dict.fromkeys([*(names or ["full"]), "preview"]))

    def max_depth(self) -> int | None:
        """USD has no word for it, so Arnold's and RenderMan's are taken."""
        bounces = 0 if self.get("ri:integrator:name") == "PxrDirectLighting" else None
        bounces = self.get("arnold:global:GI_total_depth", bounces)
        if not isinstance(bounces, int) or not 0 <= bounces < 1000:
            return None
        text = f"its limit of {counted(bounces, 'bounce')} is followed; --max-depth changes that"
        self.messages.add("assumed", self.prim, text)
        return bounces + 2

    def film(self) -> dict[str, int]:
        """Empty if nothing says."""
        if not self.prim:
            return {}
        width, height = self.get("resolution")
        if min(width, height) < 1:
            self.warn(f"its resolution of {width}x{height} is left out")
            return {}
        if self.get("pixelAspectRatio") != 1:
            self.warn("its pixelAspectRatio is not followed, so the pixels are square")
        film = {"width": width, "height": height}
        window = self.get("dataWindowNDC")
        if min(window) < 0 or max(window) > 1:
            self.warn("its dataWindowNDC is held to the frame; --overscan goes beyond it")
        left, bottom, right, top = (
            round(min(max(edge, 0), 1) * size)
            for edge, size in zip(window, (width, height) * 2, strict=True)
        )
        if 0 < max(right - left, 0) * (top - bottom) < width * height:
            film |= {"crop_offset_x": left, "crop_offset_y": height - top}
            film |= {"crop_width": right - left, "crop_height": top - bottom}
        return film

    def warn(self, text: str) -> None:
        self.messages.warn(self.prim, text)
