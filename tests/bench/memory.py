"""How much memory a peer's process has taken."""

import re
from pathlib import Path


def peak_memory_bytes() -> int:
    """The peak resident size. Unlike `getrusage`, this does not start from the parent's."""
    (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return 1024 * int(kibibytes)
