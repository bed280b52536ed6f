"""The command line: flags to API calls, and nothing else."""

from __future__ import annotations

import gc
import os
import sys

from milp_match.cli.streams import divert_descriptor


def main() -> None:
    # Nothing here does dense algebra, and idle BLAS threads slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    divert_descriptor()
    from milp_match.cli.commands import app
    from milp_match.clock import solver_still_running

    try:
        app(prog_name="milp-match")
    except SystemExit as leaving:
        gc.freeze()  # A last collection over a large market would only delay the exit.
        sys.stdout.flush()
        sys.stdout = sys.stderr  # Exit handlers and stray threads may still print.
        if solver_still_running():  # It overran the time limit; the answer is out, so do not wait for it.
            sys.stderr.flush()
            os._exit(leaving.code if isinstance(leaving.code, int) else 0)
        raise
