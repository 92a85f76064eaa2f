"""Builds the Rust programs and installs the Python peers."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

BENCHES = Path(__file__).resolve().parents[1]
TARGET = BENCHES / "target"
PEERS = BENCHES / ".peers"


def program(name: str) -> str:
    return str(TARGET / "release" / name)


def build() -> None:
    """Builds the timing programs and the command line, with the library's release profile."""
    manifest = tomllib.loads((BENCHES.parent / "Cargo.toml").read_text())
    profile = {
        f"CARGO_PROFILE_RELEASE_{key.upper().replace('-', '_')}": str(value).lower()
        for key, value in manifest.get("profile", {}).get("release", {}).items()
        if not isinstance(value, dict)
    }
    command = ["cargo", "build", "--release", "--bins", "--target-dir", str(TARGET)]
    command += ["-p", "protosolve-benches", "-p", "protosolve"]
    if subprocess.run(command, cwd=BENCHES, env=profile | os.environ, check=False).returncode:
        sys.exit("the timing programs did not build")


def succeeds(python: str | Path, code: str) -> bool:
    return subprocess.run([python, "-c", code], capture_output=True, check=False).returncode == 0


def interpreter() -> str:
    """A Python that PlaneGCS supports, or else this one."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    candidates = [sys.executable, shutil.which("python3.12"), shutil.which("python3.13")]
    candidates += map(str, sorted(pyenv.glob("versions/3.1[23].*/bin/python")))
    recent = "import sys, ensurepip; sys.exit(sys.version_info < (3, 12))"
    return next((path for path in candidates if path and succeeds(path, recent)), sys.executable)


def peers() -> Path:
    """Installs the peers that this machine can run, and returns their interpreter."""
    python = PEERS / "bin" / "python"
    if not python.exists():
        subprocess.run([interpreter(), "-m", "venv", PEERS], check=True)
    pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*pip, "-r", str(BENCHES / "requirements.txt")], check=False).returncode:
        sys.exit("the peers did not install")
    return python
