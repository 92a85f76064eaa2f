"""What the figures were measured on."""

import os
import platform
import re
import subprocess
import tomllib
from pathlib import Path

from .install import BENCHES
from .markdown import table
from .solvers import Bench


def processor() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    name = re.search(r"model name\s*: (.*)", text)
    sets = {"avx512f": "AVX-512", "avx2": "AVX2", "asimd": "NEON"}
    widest = [label for flag, label in sets.items() if flag in text.split()][:1]
    return ", ".join([name[1] if name else platform.machine(), f"{os.cpu_count()} cores", *widest])


def section(bench: Bench) -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    pins = dict(re.findall(r"(\w+)==([\d.]+)", (BENCHES / "requirements.txt").read_text()))
    crates = tomllib.loads((BENCHES / "Cargo.lock").read_text())["package"]
    peers = [f"`{peer.module}` {pins[peer.module]}" for peer in bench.workers]
    peers += [f"`ezpz` {crate['version']}" for crate in crates if crate["name"] == "ezpz"]
    rustc = subprocess.check_output(["rustc", "--version"], text=True).split()[1]
    row = [processor(), f"{memory:.0f} GiB", platform.system(), rustc, ", ".join(peers)]
    return table(["processor", "memory", "system", "Rust", "peers"], [row])
