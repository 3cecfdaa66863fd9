"""The fixture `check_image`, through a pytest of its own."""

from pathlib import Path

import pytest

from small_scenes import THREE_LIGHTS

TESTS = f"""
import os, pytest, scrim

@pytest.mark.parametrize("name", ["a/b", "a_b"])
def test_ball(check_image, name):
    scene = scrim.load({str(THREE_LIGHTS)!r})
    scene["sensor.sampler"]["seed"] = int(os.environ["SEED"])
    scene["shape"]["bsdf"] = dict(type="diffuse", reflectance=float(os.environ["GREY"]))
    check_image(scene)
    check_image(scrim.render(scene, aovs=["Z"]), "depth", layers=["Z"], threshold=1e9)
"""


def test_references_are_made_on_request_and_then_pass_noise_and_fail_a_change(
    pytester: pytest.Pytester, monkeypatch: pytest.MonkeyPatch
) -> None:
    def run(seed: int, grey: float, *options: str) -> pytest.RunResult:
        monkeypatch.setenv("SEED", str(seed))
        monkeypatch.setenv("GREY", str(grey))
        return pytester.runpytest_subprocess(*options)

    pytester.makepyfile(test_looks=TESTS)
    missing = run(0, 0.5)
    missing.assert_outcomes(failed=2)
    missing.stdout.fnmatch_lines(["*make it with --scrim-update"])
    run(0, 0.5, "--scrim-update").assert_outcomes(passed=2)
    assert len(list(Path(pytester.path, "references/test_looks").iterdir())) == 4
    run(1, 0.5).assert_outcomes(passed=2)
    changed = run(1, 0.55)
    changed.assert_outcomes(failed=2)
    changed.stdout.fnmatch_lines(["*went from*", "*scrim diff*--report*"])
