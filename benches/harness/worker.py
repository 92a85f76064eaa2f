"""A child process that answers each line of JSON with another."""

import json
import select
import subprocess
import sys
from typing import Any

from .install import BENCHES

Json = dict[str, Any]
TIMED_OUT = "timed out"


class Worker:
    """Starts on demand, so that one that overruns spoils only its own request."""

    def __init__(self, *command: str) -> None:
        self.command = command
        self.process: subprocess.Popen[str] | None = None

    def ask(self, timeout: float, **request: object) -> Json:
        if self.process is None:
            self.process = subprocess.Popen(
                self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=BENCHES
            )
        assert self.process.stdin and self.process.stdout
        print(json.dumps(request), file=self.process.stdin, flush=True)
        ready, _, _ = select.select([self.process.stdout], [], [], timeout)
        if ready and (line := self.process.stdout.readline()):
            reply: Json = json.loads(line)
            return reply
        self.stop()
        if ready:
            # Counting it as a failure to solve could blame a solver for a fault of this harness.
            sys.exit(f"{' '.join(self.command)} crashed on {json.dumps(request)[:200]}")
        return {"error": TIMED_OUT}

    def stop(self) -> None:
        if self.process is not None:
            self.process.kill()
            self.process.communicate()
            self.process = None
