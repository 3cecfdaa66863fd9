"""What the library's plug-ins take, which decides what a tuple or an array means."""

from functools import cache, lru_cache

from . import _core

# The library renders with its own in place of these.
_REPLACED_KINDS = {
    "sampler": "independent stratified multijitter orthogonal ldsampler halton hammersley",
    "integrator": "volpathmis ptracer depth moment stokes prb prb_basic prbvolpath "
    "direct_projective prb_projective",
}


def plain_name(name: str) -> str:
    """Names are matched without their case and underscores."""
    return name.replace("_", "").lower()


@cache
def kinds_by_type() -> dict[str, str]:
    kinds = {name: kind for kind, names in _REPLACED_KINDS.items() for name in names.split()}
    return kinds | {name: kind for kind, name in _core.node_types()}


@lru_cache(maxsize=1024)
def _parameters(kind: str, type: str) -> dict[str, str]:
    return _core.parameter_kinds(kind, type)


@lru_cache(maxsize=4096)
def takes(kind: str, type: str, parameter: str) -> str:
    """As the reference words it, such as "colour or texture". Empty if it is unknown."""
    parameters = _parameters(kind, type)
    for name, taken in parameters.items():
        if plain_name(name.strip("<>")) == plain_name(parameter):
            return taken
    for name, taken in parameters.items():
        if name.endswith("NAME") and parameter.lower().startswith(name.removesuffix("NAME")):
            return taken
    return ""
