"""An unpacked command, and the ways to start it."""

import os
import shlex
import subprocess
import time
from pathlib import Path

import pexpect
import pytest

PATIENCE = 60


class Installation:
    def __init__(self, command, home, emulator=()):
        self.command, self.home = command, home
        self.words = [*emulator, str(command)]
        self.environment = {**os.environ, "HOME": str(home), "USERPROFILE": str(home), "TERM": "xterm"}

    @property
    def interpreter(self):
        """The words by which simpl itself can start this command."""
        return self.words

    def path(self, path):
        """An absolute path, as this command's system writes it."""
        return str(Path(path).absolute())

    def start(self, *arguments):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        return subprocess.Popen([*self.words, *arguments], env=self.environment, **pipes)

    def run(self, *arguments, input="", status=0):
        return self.finish(self.start(*arguments), input, status)

    def finish(self, process, input="", status=0):
        try:
            out, err = (it.decode(errors="replace") for it in process.communicate(input.encode(), 10 * PATIENCE))
        finally:
            process.kill()
        assert process.returncode == status, f"exit status {process.returncode}\n{out}{err}"
        return subprocess.CompletedProcess(process.args, status, out, err)

    def on_terminal(self, *words):
        if os.name == "nt":
            pytest.skip("pexpect has no terminal on Windows")
        return pexpect.spawn(shlex.join(words), env=self.environment, encoding="utf-8", timeout=PATIENCE)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)
