"""The walk over a stage. Each prim becomes a `group` that holds its own shape and its children."""

from collections.abc import Callable
from dataclasses import replace

from pxr import Gf, Sdf, Usd, UsdGeom, UsdLux, UsdShade

from .context import Prototype, Request, Scope, Site
from .curves import CURVES, read_curves
from .instancers import read_instancer, read_points
from .lights import LIGHTS, Light
from .linking import Links
from .materials import shared_path_of
from .meshes import read_mesh
from .messages import PrimError
from .output import Node, Tagged, animation, is_finite, rgb
from .primvars import primvars_at, read_wanted
from .skinning import Skeletons
from .solids import SOLIDS, read_solid
from .survey import Survey, children_of
from .volumes import read_volume

SHAPES: dict[str, Callable[[Site], Node | None]] = {
    "Mesh": read_mesh,
    "Points": read_points,
    "Volume": read_volume,
    **dict.fromkeys(CURVES, read_curves),
    **dict.fromkeys(SOLIDS, read_solid),
}
NOT_DRAWN = {
    "Material",
    "Shader",
    "NodeGraph",
    "GeomSubset",
    "RenderSettings",
    "RenderProduct",
    "RenderVar",
}


class Walk:
    def __init__(self, top: Site, request: Request, survey: Survey, purposes: set[str]) -> None:
        self.top, self.request, self.survey, self.purposes = top, request, survey, purposes
        self.wanted = Sdf.Path(request.prim or "/")
        self.links = Links(request.path, survey.links if request.has_lights else {})
        self.root = Node("shape", "group", "")
        self.drawn: list[Site] = []  # Outside any prototype.
        self.has_light = False
        self.prototypes: dict[object, tuple[Node | None, Prototype]] = {}
        self.open_prototypes: set[Sdf.Path] = set()

    def run(self) -> Node:
        self.root.hold(*self.read_children(self.top.prim, Scope()))
        self.links.finish()
        return self.root

    def read_children(self, prim: Usd.Prim, scope: Scope) -> list[Node]:
        groups = []
        for child in children_of(prim):
            path = child.GetPath()
            is_wanted = (
                scope.prototype or path.HasPrefix(self.wanted) or self.wanted.HasPrefix(path)
            )
            if is_wanted and child.GetTypeName() not in NOT_DRAWN:
                with self.top.messages.guarding(child):
                    groups.append(self.read_prim(child, scope))
        return [group for group in groups if group]

    def read_prim(self, prim: Usd.Prim, above: Scope) -> Node | None:
        """None if nothing under it is drawn."""
        site = self.site_of(prim, above)
        if site.get("visibility") == "invisible":
            return None
        to_world = transform_of(site)
        if to_world and not is_finite(to_world):
            raise PrimError("its transform has a NaN or an infinity")
        if above.prototype and to_world and "keys" in to_world:
            site = replace(site, scope=replace(site.scope, moves_in_prototype=True))

        members = []
        if site.scope.purpose in self.purposes and (
            above.prototype or prim.GetPath().HasPrefix(self.wanted)
        ):
            with site.messages.guarding(prim):
                members.append(self.read_own(site))
        if self.survey.is_instanced(prim):
            members.append(self.read_instance(site))
        elif not prim.IsA(UsdGeom.PointInstancer):
            primvars = UsdGeom.PrimvarsAPI(prim).FindIncrementallyInheritablePrimvars(
                above.primvars
            )
            members += self.read_children(
                prim, replace(site.scope, primvars=primvars or above.primvars)
            )
        if not any(members):
            return None

        group = site.node("shape", "group").set(to_world=to_world).hold(*filter(None, members))
        group.id = group.prim if above.has_ids else ""
        for attribute in prim.GetAuthoredPropertiesInNamespace("scrim"):
            value = site.get(attribute.GetName())
            group.set(
                **{
                    attribute.GetBaseName(): rgb(value)
                    if isinstance(value, Gf.Vec3f)
                    else plain(value)
                }
            )
        if to_world and not above.prototype and UsdGeom.Xformable(prim).GetResetXformStack():
            self.root.hold(group)
            return None
        return group

    def site_of(self, prim: Usd.Prim, scope: Scope) -> Site:
        site = replace(self.top, prim=prim, scope=scope)
        if site.is_authored("purpose"):
            scope = replace(scope, purpose=site.get("purpose"))
        if site.is_authored("motion:blurScale"):
            scope = replace(scope, blur_scale=site.get("motion:blurScale"))
        if prim.GetTypeName() == "SkelRoot":
            scope = replace(scope, skeletons=Skeletons(prim))
        return site if scope is site.scope else replace(site, scope=scope)

    def read_own(self, site: Site) -> Node | None:
        prim, type = site.prim, site.prim.GetTypeName()
        light = Light(site) if self.request.has_lights and prim.HasAPI(UsdLux.LightAPI) else None
        node = None
        if type in SHAPES or type == "PointInstancer":
            node = (
                SHAPES[type](site)
                if type in SHAPES
                else read_instancer(site, self.prototype_reader(site))
            )
            if node is None:
                return None
            self.links.join(prim.GetPath(), node)
            if not site.scope.prototype:
                self.drawn.append(site)
            if light and node.type in ("mesh", "sphere", "curves"):
                light.on_shape(node)
            elif light:
                site.warn("it is drawn, but not as a light")
        elif light and type in LIGHTS:
            node = LIGHTS[type](light)
        elif type == "PortalLight":
            site.messages.add("note", prim, "it is not needed, since Scrim finds portals by itself")
        elif (
            light
            or prim.IsA(UsdGeom.Gprim)
            or type == "GenerativeProcedural"
            or (type and not prim.IsA(Usd.Typed))
        ):
            raise PrimError(f"Scrim does not draw the type {type}")

        self.has_light |= bool(light and node)
        if light and light.emitter:
            self.links.link(prim.GetPath(), light.emitter)
        if (
            node
            and node.kind == "shape"
            and site.scope.moves_in_prototype
            and node.type != "instances"
        ):
            # Within a shapegroup, only an instance can move.
            return site.node("shape", "instance").hold(site.shapegroup(node))
        return node

    def prototype_reader(self, instancer: Site) -> Callable[[Usd.Prim, Prototype], Node | None]:
        def read(prim: Usd.Prim, prototype: Prototype) -> Node | None:
            if prim.GetPath() in self.open_prototypes:
                raise PrimError(f"its prototype {prim.GetPath()} holds itself")
            self.open_prototypes.add(prim.GetPath())
            try:
                group = self.read_prim(prim, within(instancer.scope, prototype))
            finally:
                self.open_prototypes.remove(prim.GetPath())
            return group and instancer.shapegroup(group)

        return read

    def read_instance(self, site: Site) -> Node | None:
        """Instances share their shapes if they inherit the same. Primvars may differ in value."""
        prim, scope = site.prim, site.scope
        primvars = {
            name: given
            for name, given in primvars_at(site).items()
            if given.GetInterpolation() == "constant"
        }
        offered = site.offered.union(primvars)
        material, binding = site.materials.binding_of(prim)
        strength_of = UsdShade.MaterialBindingAPI.GetMaterialBindingStrength
        bound = (shared_path_of(material), strength_of(binding)) if material else None
        sets = self.links.sets_of(prim.GetPath())
        key = prim.GetPrototype().GetPath(), bound, offered, scope.purpose, scope.blur_scale, sets
        if key not in self.prototypes:
            prototype = Prototype(offered)
            groups = self.read_children(prim, replace(within(scope, prototype), has_ids=False))
            shapes = site.shapegroup(site.node("shape", "group").hold(*groups))
            self.prototypes[key] = shapes if groups else None, prototype
        shared, prototype = self.prototypes[key]
        if shared is None:
            return None
        if not scope.prototype:
            self.drawn.append(site)
        instance = site.node("shape", "instance").hold(shared)
        for name, primvar in read_wanted(site, prototype.wanted, primvars, {}).items():
            values = primvar.rows[0].tolist()
            instance.set(
                **{f"instance_{name}": rgb(values * 3 if len(values) == 1 else [*values, 0][:3])}
            )
        return instance


def within(scope: Scope, prototype: Prototype) -> Scope:
    return replace(scope, prototype=prototype, primvars=[], moves_in_prototype=False)


def plain(value: object) -> object:
    if not isinstance(value, bool | int | float | str | None):
        raise PrimError("a scrim: attribute must be a number, a string, a boolean or a colour")
    return value


def transform_of(site: Site) -> Tagged | None:
    xformable = UsdGeom.Xformable(site.prim)
    if not xformable:
        return None
    skin = None if site.prim.IsA(UsdGeom.PointBased) else site.skin()
    if skin and skin.query.IsRigidlyDeformed():

        def posed(time: float) -> Gf.Matrix4d:
            return skin.rigid_transform(time) * xformable.GetLocalTransformation(time)

        return animation(site.keys(posed, skin.sample_times(site.timing.interval), 0.25))
    if not site.is_authored("xformOpOrder"):
        return None
    if not xformable.TransformMightBeTimeVarying():
        return animation([(0, xformable.GetLocalTransformation(site.timing.now))])
    authored = xformable.GetTimeSamplesInInterval(site.timing.interval)
    return animation(site.keys(xformable.GetLocalTransformation, authored, 0.25))
