"""Image tests. With pytest, the fixture `check_image` keeps the references too."""

import warnings
from collections.abc import Iterable

from ._compare import Picture, compare

__all__ = ["assert_same"]


def assert_same(
    reference: Picture,
    test: Picture,
    *,
    exact: bool = False,
    threshold: float | None = None,
    layers: Iterable[str] = (),
) -> None:
    """Raises AssertionError, with each change, unless `scrim.compare` finds them the same."""
    __tracebackhide__ = True
    comparison = compare(reference, test, exact=exact, threshold=threshold, layers=layers)
    if not comparison.same:
        raise AssertionError(f"the images are {comparison}")
    if comparison.has_few_samples:
        warnings.warn("with so few samples a large change can pass; raise spp", stacklevel=2)
