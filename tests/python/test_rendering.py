"""Pausing, callbacks, threads, signals and exits."""

import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import pytest

import scrim
from small_scenes import THREE_LIGHTS, card, run_python

ENDLESS = 2**30  # Samples, of a render that ends only if it is stopped.


def long_session(spp: int = 256) -> scrim.Session:
    return scrim.Session(scrim.load(THREE_LIGHTS), resolution=(160, 120), spp=spp)


@pytest.fixture(scope="module")
def whole() -> scrim.Image:
    return long_session().render()


def test_progress_rises_to_one_on_the_calling_thread() -> None:
    calls: list[tuple[float, int]] = []
    session = long_session()
    session.render(progress=lambda done: calls.append((done, threading.get_ident())))
    fractions, threads = zip(*calls, strict=True)
    assert list(fractions) == sorted(set(fractions))
    assert (fractions[-1], set(threads), session.finished) == (1, {threading.get_ident()}, True)
    assert session.stats().spp_reached == session.info().spp == 256


def test_pauses_and_a_checkpoint_do_not_change_the_picture(whole: scrim.Image) -> None:
    first, second = long_session(), long_session()
    first.render(seconds=0)
    first.render(seconds=0)
    assert not first.finished
    first.save_checkpoint("paused")
    second.resume("paused")
    assert scrim.compare(first.image(), second.image(), exact=True).same
    second.trim()
    assert scrim.compare(whole, second.render(), exact=True).same
    with pytest.raises(scrim.Error, match="--seed"):
        scrim.Session(first.scene, resolution=(160, 120), seed=1).resume("paused")


def test_ctrl_c_stops_a_render_that_would_never_end() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    session = long_session(ENDLESS)
    has_begun = threading.Event()

    def interrupt() -> None:  # It runs only if the render has let go of the GIL.
        has_begun.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        session.render(progress=lambda _: has_begun.set())
    reached = session.stats().samples
    session.render(seconds=0)
    assert session.stats().samples > reached > 0


@pytest.mark.parametrize("kind", [KeyboardInterrupt, ZeroDivisionError])
def test_a_render_goes_on_after_its_callback_raises(
    kind: type[BaseException], whole: scrim.Image
) -> None:
    def fail(_: float) -> None:
        raise kind

    session = long_session()
    with pytest.raises(kind):
        session.render(progress=fail)
    assert scrim.compare(whole, session.render(), exact=True).same


def test_a_busy_session_refuses_callbacks_and_other_threads_until_it_is_cancelled() -> None:
    session = long_session(ENDLESS)
    scene = session.scene
    attempts: list[Callable[[], object]] = [
        session.render,
        session.commit,
        session.image,
        scene["shape"].remove,
        lambda: scene.add("shape", "cube"),
        lambda: scene["shape"].__setitem__("radius", 2),
    ]

    def meddle(_: float) -> None:
        with ThreadPoolExecutor() as pool:
            for attempt in attempts:
                assert isinstance(pool.submit(attempt).exception(), scrim.Error)
                with pytest.raises(scrim.Error, match=r"busy|being rendered"):
                    attempt()
            pool.submit(session.cancel).result()

    assert session.render(progress=meddle)["beauty"].any()
    assert not session.finished
    scene["shape"]["radius"] = 2


def test_sessions_of_one_scene_render_at_once() -> None:
    scene = scrim.load(THREE_LIGHTS)
    with ThreadPoolExecutor(4) as pool:
        images = list(pool.map(lambda seed: scrim.render(scene, seed=seed), range(8)))
    for seed, image in enumerate(images):
        assert scrim.compare(scrim.render(scene, seed=seed), image, exact=True).same


def test_settings_change_between_renders() -> None:
    session = scrim.Session(card(), spp=1)
    session.render()
    session.settings.update({"resolution": (5, 3), "aovs": ["Z"]})
    assert session.render()["Z"].shape == (3, 5, 1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sp": 4}, 'did you mean "spp"'),
        ({"spp": 0}, "1 or more"),
        ({"spp": 2.5}, "an integer"),
        ({"spp": 2**40}, "must be from"),
        ({"seed": -1}, "must be from"),
        ({"resolution": (4,)}, "2 integers"),
        ({"noise": float("nan")}, "finite"),
        ({"aovs": ["nothing"]}, "nothing"),
        ({"camera": "nothing"}, "nothing"),
        ({"threads": 0}, "1 or more"),
    ],
)
def test_bad_settings_are_refused(settings: dict[str, object], message: str) -> None:
    with pytest.raises(scrim.Error, match=message):
        scrim.render(card(), **settings)  # type: ignore[arg-type]


def test_a_film_that_cannot_fit_in_memory_is_refused() -> None:
    scene = card()
    for group in range(1000):  # 3 TB in all.
        scene.add("emitter", "point", light_group=f"lamp{group}")
    session = scrim.Session(scene, resolution=(16384, 16384), aovs=["light_groups"])
    with pytest.raises(scrim.Error, match="out of memory"):
        session.render()
    with pytest.raises(scrim.Error, match="no picture"):
        session.image()


@pytest.mark.parametrize(
    "work",
    [
        "scrim.render(THREE_LIGHTS, spp=2**30, progress=lambda _: has_begun.set())",
        "scrim.render(THREE_LIGHTS, spp=2**30, progress=lambda _: (has_begun.set(), never.wait()))",
        "has_begun.set(); scrim.compare(*[scrim.render(THREE_LIGHTS, spp=1)] * 2)",
    ],
)
def test_the_interpreter_exits_while_daemon_threads_work(work: str) -> None:
    result = run_python(f"""
        import atexit, threading
        atexit.register(lambda: print(scrim.render(THREE_LIGHTS)))
        import scrim
        from small_scenes import THREE_LIGHTS

        has_begun, never = threading.Event(), threading.Event()
        def work():
            while True:
                {work}

        for _ in range(3):
            threading.Thread(target=work, daemon=True).start()
        has_begun.wait()
        sys.exit(7)
    """)
    expected = (7, "", "<scrim.Image 24x16 (beauty)>\n")
    assert (result.returncode, result.stderr, result.stdout) == expected


def test_a_forked_child_renders_the_same() -> None:
    result = run_python("""
        import multiprocessing, scrim
        from small_scenes import THREE_LIGHTS

        def beauty(seed):
            return scrim.render(THREE_LIGHTS, seed=seed, resolution=(99, 99))["beauty"].tobytes()

        expected = list(map(beauty, range(4)))
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(beauty, range(4)) == expected)
    """)
    assert (result.returncode, result.stdout) == (0, "True\n"), result.stderr
