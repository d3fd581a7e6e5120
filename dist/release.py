"""What `build` and `check` share: the files of a release, and the tools that make them."""

import argparse
import os
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FILES = ROOT / "target/dist"
WORK = ROOT / "target/dist-build"
VERSION: str = re.findall(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(encoding="utf-8"), re.MULTILINE)[0]

EXTENSION = FILES / f"simpl-{VERSION}.vsix"
PLAYGROUND = FILES / f"simpl-{VERSION}-playground.zip"
CHECKSUMS = FILES / "SHA256SUMS"

# Zig links for every system.
ZIG = "ziglang==0.15.2"


class System(Enum):
    LINUX = "linux"
    WINDOWS = "windows"
    MACOS = "macos"


class Processor(Enum):
    X86_64 = "x86_64"
    ARM = "aarch64"


@dataclass(frozen=True)
class Platform:
    system: System
    processor: Processor
    wheel_tag: str

    @property
    def name(self) -> str:
        return f"{self.system.value}-{self.processor.value}"

    @property
    def command(self) -> str:
        return "simpl.exe" if self.system is System.WINDOWS else "simpl"

    @property
    def folder(self) -> str:
        """The one folder in its archive."""
        return f"simpl-{VERSION}-{self.name}"

    @property
    def archive(self) -> Path:
        return FILES / (self.folder + (".zip" if self.system is System.WINDOWS else ".tar.gz"))

    @property
    def wheel(self) -> Path:
        return FILES / f"simpl-{VERSION}-py3-none-{self.wheel_tag}.whl"


PLATFORMS = {
    it.name: it
    for it in [
        Platform(System.LINUX, Processor.X86_64, "manylinux2014_x86_64.manylinux_2_17_x86_64"),
        Platform(System.LINUX, Processor.ARM, "manylinux2014_aarch64.manylinux_2_17_aarch64"),
        Platform(System.WINDOWS, Processor.X86_64, "win_amd64"),
        Platform(System.MACOS, Processor.ARM, "macosx_11_0_arm64"),
        Platform(System.MACOS, Processor.X86_64, "macosx_10_12_x86_64"),
    ]
}
PARTS = [*PLATFORMS, "vscode", "playground"]


class Obstacle(Exception):
    """Something that the user must see to. It needs no traceback."""


def host() -> Platform:
    system, machine = platform.system().lower(), platform.machine().lower()
    spelling = {"darwin": "macos", "amd64": "x86_64", "arm64": "aarch64"}
    name = f"{spelling.get(system, system)}-{spelling.get(machine, machine)}"
    if name not in PLATFORMS:
        raise Obstacle(f"no file is made for {name}; use `cargo install --locked --path .` there")
    return PLATFORMS[name]


def parser(description: str | None) -> argparse.ArgumentParser:
    def part(name: str) -> str:
        if name not in ["host", *PARTS]:
            raise argparse.ArgumentTypeError(f"choose from host, {', '.join(PARTS)}")
        return host().name if name == "host" else name

    parser = argparse.ArgumentParser(description=description)
    parts = f"host, {', '.join(PARTS)} (default: all)"
    parser.add_argument("parts", nargs="*", type=part, default=PARTS, metavar="PART", help=parts)
    return parser


def program(name: str, remedy: str) -> str:
    if path := shutil.which(name):
        return path
    raise Obstacle(f"`{name}` is missing. {remedy}")


def run(*command: str | Path, cwd: Path = ROOT, env: dict[str, str] | None = None) -> None:
    subprocess.run(command, cwd=cwd, env={**os.environ, **(env or {})}, check=True)


def path_with(*folders: Path) -> str:
    return os.pathsep.join([*map(str, folders), os.environ["PATH"]])


def scripts_of(environment: Path) -> Path:
    return environment / ("Scripts" if os.name == "nt" else "bin")


def python_with(*packages: str) -> Path:
    """The folder of commands of a private Python that has these packages."""
    scripts = scripts_of(WORK / "python")
    if not scripts.is_dir():
        run(sys.executable, "-m", "venv", scripts.parent)
    run(scripts / "python", "-m", "pip", "install", "-q", "--disable-pip-version-check", *packages)
    return scripts


def start(main: Callable[[], None]) -> None:
    try:
        main()
    except Obstacle as obstacle:
        sys.exit(f"{sys.argv[0]}: {obstacle}")
    except subprocess.CalledProcessError as failure:
        sys.exit(f"{sys.argv[0]}: `{' '.join(map(str, failure.cmd))}` failed")
