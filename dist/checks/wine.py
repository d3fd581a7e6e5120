"""The command for Windows, run on Linux."""

import os
import subprocess
import sys
from pathlib import PureWindowsPath

from installation import Installation

# Rust's library needs this function of Windows 10, which Wine 8 lacks.
STAND_IN = "-export:ProcessPrng=advapi32.SystemFunction036"


class Wine(Installation):
    def __init__(self, command, home):
        super().__init__(command, home, ["wine"])
        self.prefix = home / "wine"
        self.environment |= {"WINEPREFIX": str(self.prefix), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}
        self.environment |= {"WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe="}

    def __enter__(self):
        self.prefix.mkdir()
        # Wine's services would otherwise start with each command, and hold its pipes open.
        self.manage("wineserver", "--persistent=300")
        self.manage("wineboot", "--init")
        library = self.prefix / "drive_c/windows/system32/bcryptprimitives.dll"
        if not library.exists():
            zig, source, code = [sys.executable, "-m", "ziglang"], self.home / "empty.c", self.home / "empty.obj"
            source.touch()
            subprocess.run([*zig, "cc", "-target", "x86_64-windows-gnu", "-c", source, "-o", code], check=True)
            subprocess.run([*zig, "lld-link", "-dll", "-noentry", STAND_IN, code, f"-out:{library}"], check=True)
        [self.home] = (it for it in (self.prefix / "drive_c/users").iterdir() if it.name != "Public")
        return self

    def __exit__(self, *_):
        self.manage("wineserver", "--kill")

    def manage(self, *words):
        with open(os.devnull, "r+") as nothing:
            subprocess.run(words, env=self.environment, stdin=nothing, stdout=nothing, stderr=nothing, check=True)

    @property
    def interpreter(self):
        return [self.path(self.command)]

    def path(self, path):
        return str(PureWindowsPath("Z:" + super().path(path)))
