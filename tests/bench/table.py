"""Markdown tables that also line up in a terminal."""

from collections.abc import Mapping, Sequence


def markdown_table(headings: Sequence[str], rows: Sequence[Mapping[str, str]]) -> str:
    """Each row maps headings to cells, and may leave any out."""
    cells = [[row.get(heading, "").replace("|", r"\|") for heading in headings] for row in rows]
    widths = [max(map(len, column)) for column in zip(headings, *cells, strict=True)]
    widths[-1] = len(headings[-1])  # It may hold a long message, which should not pad the rest.
    lines = [headings, ["-" * width for width in widths], *cells]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
