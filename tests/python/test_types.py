"""What a type checker and `help` see of the installed package."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import scrim
from scrim import _core, _settings


def public(names: list[str]) -> set[str]:
    return {name for name in names if not name.startswith("_")}


def declared(body: list[ast.stmt]) -> dict[str, ast.stmt]:
    entries: dict[str, ast.stmt] = {}
    for entry in body:
        if isinstance(entry, ast.ClassDef | ast.FunctionDef):
            entries[entry.name] = entry
        elif isinstance(entry, ast.AnnAssign):
            entries[ast.unparse(entry.target)] = entry
        elif isinstance(entry, ast.Assign):
            entries[ast.unparse(entry.targets[0])] = entry
    return entries


def assert_matches(stub: list[ast.stmt], owner: object) -> None:
    entries = declared(stub)
    assert public(list(entries)) == public(list(vars(owner)))
    for name, entry in entries.items():
        if isinstance(entry, ast.ClassDef):
            assert_matches(entry.body, getattr(owner, name))
        elif isinstance(entry, ast.FunctionDef):
            signature = getattr(owner, name).__nb_signature__[0][0]
            count = signature.count(" arg") + signature.count("(arg") + signature.count("(self")
            assert len(entry.args.posonlyargs + entry.args.args) == count, signature


def test_the_stub_has_the_names_and_arguments_of_the_extension() -> None:
    stub = Path(scrim.__file__).with_name("_core.pyi")
    assert_matches(ast.parse(stub.read_text()).body, _core)


def test_every_setting_is_typed_checked_and_bound() -> None:
    names = set(scrim.Settings.__annotations__)
    assert names == set(_settings._CHECKS) == public(dir(_core.Settings))


def test_everything_public_has_a_docstring() -> None:
    for name in scrim.__all__:
        item = getattr(scrim, name)
        assert item.__doc__, name
        for member_name, member in vars(item).items():
            if public([member_name]) and (
                inspect.isfunction(member) or isinstance(member, property)
            ):
                assert member.__doc__, f"{name}.{member_name}"


def test_a_type_checker_knows_the_package() -> None:
    Path("script.py").write_text(
        "import scrim\n"
        "scene = scrim.load('shot.xml')\n"
        "pixel: float = scrim.Session(scene, spp=4).render()['beauty'].item()\n"
        "scrim.Session(scene, spp='many')\n"
    )
    checker = [sys.executable, "-m", "mypy", "--strict", "--no-error-summary", "script.py"]
    lines = subprocess.run(checker, capture_output=True, text=True).stdout.splitlines()
    assert len(lines) == 1
    assert lines[0].startswith('script.py:4: error: Argument "spp"')
