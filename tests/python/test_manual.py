"""The examples of docs/python.md, in their order."""

import re
from pathlib import Path

import pytest

from small_scenes import SOURCE, THREE_LIGHTS


def test_the_examples_run(pytester: pytest.Pytester) -> None:
    page = (SOURCE / "docs/python.md").read_text()
    pytester.makepyfile(test_page="\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)))
    with_an_id = THREE_LIGHTS.read_text().replace('"directional"', '"directional" id="key"', 1)
    Path("shot.xml").write_text(with_an_id)

    commands = re.findall(r"^pytest([^#\n]*)", page, re.MULTILINE)
    assert len(commands) == 2
    for options in commands:
        result = pytester.runpytest_subprocess("-s", "-W", "error", *options.split())
        result.assert_outcomes(passed=1)
    result.stdout.fnmatch_lines(
        ["(16, 24, 3)", "100%", "False *", "reflectance *test_page.py:*must be from 0 to 1*"]
    )
