#!/usr/bin/env python3
"""Times protosolve beside SolveSpace, PlaneGCS and ezpz, and prints Markdown tables."""

import argparse
import sys
import time
from collections.abc import Callable

from harness import hardware, install, intended, markdown, scaling, targets
from harness.solvers import Bench

SECTIONS: dict[str, Callable[[Bench], str]] = {
    "hardware": hardware.section,
    "targets": targets.section,
    "large": targets.large_section,
    "scaling": scaling.section,
    "intended": intended.section,
}
PAGE = install.BENCHES.parent / "docs" / "performance.md"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS), help="sections to run")
    add("--write", action="store_true", help="rewrite their tables in docs/performance.md")
    add("--cap", type=float, default=4, help="seconds for one solve in `scaling` (%(default)s)")
    add("--budget", type=float, default=0.25, help="seconds of repeats for a time (%(default)s)")
    add("--trials", type=int, default=100, help="models in a row of `intended` (%(default)s)")
    return parser.parse_args()


def main() -> None:
    args = arguments()
    install.build()
    with Bench(install.peers(), args.cap, args.budget, args.trials) as bench:
        for name in args.only:
            start = time.monotonic()
            text = SECTIONS[name](bench)
            print(f"## {name.capitalize()}\n\n{text}\n", flush=True)
            print(f"{name} took {time.monotonic() - start:.0f} s", file=sys.stderr)
            if args.write:
                markdown.rewrite(PAGE, name, text)


if __name__ == "__main__":
    main()
