"""The importer's process. Its arguments are the request as JSON, the stage and an empty folder."""

import gc
import json
import os
import sys

LACKS_MODULE = 3


def main() -> None:
    # What a library prints must not get among the nodes.
    stream = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Its threads would only spin.
    gc.disable()  # Nearly all that is made lives to the end.
    sys.setrecursionlimit(10_000)
    try:
        from .context import Request
        from .scene import import_stage
    except ImportError as error:
        print(error, file=sys.stderr)
        sys.exit(LACKS_MODULE)

    request, path, scratch = sys.argv[1:]
    import_stage(Request(path=path, scratch=scratch, **json.loads(request)), stream)
    stream.close()
    os._exit(0)  # Taking a large stage apart is slow.
