"""Light and shadow linking. Each collection becomes a set that shapes join."""

import zlib
from pathlib import Path

from pxr import Sdf, Usd, UsdLux

from .output import Node

Queries = dict[str, Usd.UsdCollectionMembershipQuery]


def link_queries(light: Usd.Prim) -> Queries:
    """By Scrim's parameter. Those that hold everything are left out."""
    api = UsdLux.LightAPI(light)
    links = {
        "illuminates": api.GetLightLinkCollectionAPI(),
        "shadowed_by": api.GetShadowLinkCollectionAPI(),
    }
    queries = {name: link.ComputeMembershipQuery() for name, link in links.items()}
    return {name: query for name, query in queries.items() if not holds_everything(query)}


def holds_everything(query: Usd.UsdCollectionMembershipQuery) -> bool:
    return bool(query.UsesPathExpansionRuleMap() and holds_root(query) and not query.HasExcludes())


def holds_root(query: Usd.UsdCollectionMembershipQuery) -> bool:
    rule = query.GetAsPathExpansionRuleMap().get(Sdf.Path.absoluteRootPath, "")
    return bool(rule.startswith("expandPrims"))


class Links:
    """If a collection holds the root, its set is of those that it leaves out. So it also holds what
    stands beside the stage in a scene."""

    def __init__(self, stage_path: str, by_light: dict[Sdf.Path, Queries]) -> None:
        prefix = f"usd_link_{zlib.crc32(Path(stage_path).name.encode(errors='replace')):x}_"
        self.by_light = by_light
        queries = [query for links in self.by_light.values() for query in links.values()]
        self.names = {
            query: prefix + str(place) for place, query in enumerate(dict.fromkeys(queries))
        }
        self.joined: set[str] = set()
        self.emitters: list[tuple[Sdf.Path, Node]] = []

    def sets_of(self, path: Sdf.Path) -> str:
        return " ".join(
            name
            for query, name in self.names.items()
            if query.IsPathIncluded(path) != holds_root(query)
        )

    def join(self, path: Sdf.Path, shape: Node) -> None:
        if sets := self.sets_of(path):
            shape.set(sets=sets)
            self.joined.update(sets.split())

    def link(self, light: Sdf.Path, emitter: Node) -> None:
        self.emitters.append((light, emitter))

    def finish(self) -> None:
        """Once all shapes have joined, since Scrim warns of an empty set."""
        for light, emitter in self.emitters:
            for parameter, query in self.by_light.get(light, {}).items():
                name = self.names[query]
                if name in self.joined:
                    shapes = f"!{name}" if holds_root(query) else name
                else:
                    shapes = "*" if holds_root(query) else "!*"
                if parameter not in dict(emitter.values):
                    emitter.set(**{parameter: shapes})
