"""The worker for a Python peer: `python -m harness.peer slvs|planegcs`, in the peers' folder."""

import importlib
import json
import math
import os
import sys
import time
from typing import Protocol

from .worker import Json


class Peer(Protocol):
    def reset(self) -> None:
        """Puts every unknown back at the prototype."""

    def solve(self) -> object:
        """The one call that is timed."""

    def coordinates(self) -> list[float]:
        """Raises OverflowError if the solver refused the model for its size."""


def best_time(peer: Peer, budget: float) -> float:
    """Repeats by the same rule as the timing program's clock."""
    begun, best, runs = time.perf_counter(), math.inf, 0
    while True:
        peer.reset()
        start = time.perf_counter()
        peer.solve()
        best = min(best, time.perf_counter() - start)
        runs += 1
        if time.perf_counter() - begun >= (5 * budget if runs < 3 else budget):
            return best


def answer(peer: Peer, budget: float) -> Json:
    seconds = best_time(peer, budget)
    try:
        coordinates = peer.coordinates()
    except OverflowError:
        return {"error": "refuses"}
    finite = all(map(math.isfinite, coordinates))
    return {"seconds": seconds, "coordinates": coordinates if finite else []}


def main() -> None:
    adapter = importlib.import_module(f"harness.peer_{sys.argv[1]}")
    # The peers log to both streams when they fail, which the verdict already tells.
    replies, errors = (os.fdopen(os.dup(stream), "w", buffering=1) for stream in (1, 2))
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    sys.stderr = errors
    for line in sys.stdin:
        request = json.loads(line)
        peer = adapter.Sketch(request["problem"], request["setting"])
        print(json.dumps(answer(peer, request["budget"])), file=replies)


if __name__ == "__main__":
    main()
