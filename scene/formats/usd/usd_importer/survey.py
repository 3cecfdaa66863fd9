"""What must be known of a stage before its prims are read."""

from collections.abc import Iterator

from pxr import Sdf, Usd, UsdGeom, UsdLux, UsdRender, UsdSkel

from .linking import Queries, link_queries

PREDICATE = Usd.TraverseInstanceProxies(Usd.PrimIsActive & Usd.PrimIsLoaded)


def children_of(prim: Usd.Prim) -> Iterator[Usd.Prim]:
    """A point instancer's prototype may stand under an `over` or a `class`, and is still drawn."""
    children = prim.GetFilteredChildren(PREDICATE)
    return (child for child in children if child.GetSpecifier() == Sdf.SpecifierDef)


class Survey:
    def __init__(self, stage: Usd.Stage) -> None:
        self.links: dict[Sdf.Path, Queries] = {}  # By light.
        self.cameras: list[Usd.Prim] = []
        self.settings = UsdRender.Settings.GetStageRenderSettings(stage).GetPrim() or None
        self.are_shared: dict[Sdf.Path, bool] = {}
        self.above_members: set[Sdf.Path] = set()  # Of collections.
        self.has_expressions = False

        prims = iter(Usd.PrimRange.Stage(stage, PREDICATE))
        for prim in prims:
            self.add(prim)
            if prim.IsInstance() and self.can_share(prim.GetPrototype()):
                prims.PruneChildren()

    def add(self, prim: Usd.Prim) -> None:
        if prim.HasAPI(UsdLux.LightAPI):
            queries = self.links[prim.GetPath()] = link_queries(prim)
            for query in queries.values():
                self.add_collection(query)
        elif prim.IsA(UsdGeom.Camera) and prim.IsDefined() and not prim.IsAbstract():
            self.cameras.append(prim)
        elif not self.settings and prim.IsA(UsdRender.Settings):
            self.settings = prim
        for binding in prim.GetAuthoredPropertiesInNamespace("material:binding:collection"):
            for path in binding.GetTargets() if isinstance(binding, Usd.Relationship) else []:
                if path.IsPropertyPath():
                    collection = Usd.CollectionAPI.GetCollection(prim.GetStage(), path)
                    self.add_collection(collection.ComputeMembershipQuery())

    def add_collection(self, query: Usd.UsdCollectionMembershipQuery) -> None:
        self.has_expressions |= not query.UsesPathExpansionRuleMap()
        for path in query.GetAsPathExpansionRuleMap():
            self.above_members.update(path.GetPrefixes()[:-1])

    def can_share(self, prototype: Usd.Prim) -> bool:
        if prototype.GetPath() not in self.are_shared:
            self.are_shared[prototype.GetPath()] = not any(
                prim.HasAPI(UsdLux.LightAPI)
                or prim.IsA(UsdGeom.Camera)
                or prim.HasAPI(UsdSkel.BindingAPI)
                for prim in Usd.PrimRange(prototype, PREDICATE)
            )
        return self.are_shared[prototype.GetPath()]

    def is_instanced(self, prim: Usd.Prim) -> bool:
        """One whose prims may differ from those of the others is read as if it were no instance."""
        return (
            prim.IsInstance()
            and self.can_share(prim.GetPrototype())
            and not self.has_expressions
            and prim.GetPath() not in self.above_members
        )
