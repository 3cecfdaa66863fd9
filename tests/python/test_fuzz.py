import subprocess
import sys
from pathlib import Path


def test_random_calls_raise_nothing_but_scrim_error() -> None:
    fuzzer = [sys.executable, str(Path(__file__).with_name("fuzz_calls.py")), "0", "100"]
    result = subprocess.run(fuzzer, capture_output=True, text=True, errors="replace")
    last_line = result.stdout.splitlines()[-1]
    assert result.returncode == 0, f"with the seed {last_line}: {result.stderr}"
    assert min(map(int, last_line.split())) > 500  # Calls, renders and refusals.
