"""What can be seen in the files without running them."""

import hashlib
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import lief
import pytest
from release import CHECKSUMS, EXTENSION, FILES, ROOT, VERSION, Processor


def test_every_file_has_its_checksum():
    stated = {name: digest for digest, name in map(str.split, CHECKSUMS.read_text().splitlines())}
    files = (it for it in FILES.iterdir() if it != CHECKSUMS)
    assert stated == {it.name: hashlib.sha256(it.read_bytes()).hexdigest() for it in files}


def test_the_manual_has_no_broken_link(unpacked):
    assert (unpacked / "docs/installing.md").exists()
    for page in unpacked.rglob("*.md"):
        for link in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name} links to {link}"


def test_there_are_completions_for_five_shells(unpacked):
    assert ["grade" in it.read_text(encoding="utf-8") for it in (unpacked / "completions").iterdir()] == [True] * 5


def test_the_command_has_no_path_of_the_machine_that_built_it(platform, unpacked):
    command = (unpacked / platform.command).read_bytes()
    assert [it for it in [ROOT, Path.home() / ".cargo"] if bytes(it) in command] == []


def test_pip_takes_the_wheel_for_its_platform(platform, unpacked, scratch):
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-index", "--find-links", FILES, "--target", scratch]
    subprocess.run([*pip, "--only-binary=:all:", "--platform", platform.wheel_tag.split(".")[0], "simpl"], check=True)
    [command] = scratch.glob(f"*/{platform.command}")
    assert command.read_bytes() == (unpacked / platform.command).read_bytes()
    assert os.access(command, os.X_OK)


@pytest.mark.only("linux-x86_64", "linux-aarch64")
def test_linux_needs_only_glibc_2_17(platform, unpacked):
    binary = lief.ELF.parse(unpacked / platform.command)
    assert binary.header.machine_type.name == platform.processor.value.upper()
    assert all(re.match(r"(lib(c|m|dl|pthread|util)|ld-linux.*)\.so", it) for it in binary.libraries), binary.libraries
    versions = [it.name for library in binary.symbols_version_requirement for it in library.get_auxiliary_symbols()]
    assert max(tuple(map(int, it.removeprefix("GLIBC_").split("."))) for it in versions) <= (2, 17)


@pytest.mark.only("windows-x86_64")
def test_windows_needs_only_its_own_libraries(platform, unpacked):
    own = r"api-ms-win-.*|advapi32|bcrypt(primitives)?|kernel32|msvcrt|ntdll|oleaut32|user32|userenv|ws2_32"
    libraries = lief.PE.parse(unpacked / platform.command).libraries
    assert [it for it in libraries if not re.fullmatch(rf"({own})\.dll", it.lower())] == []


@pytest.mark.only("macos-aarch64", "macos-x86_64")
def test_macos_needs_only_its_own_libraries(platform, unpacked):
    # The whole must outlive its part.
    whole = lief.MachO.parse(unpacked / platform.command)
    [binary] = whole
    assert binary.header.cpu_type.name == {Processor.ARM: "ARM64", Processor.X86_64: "X86_64"}[platform.processor]
    assert {Path(it.name).parent.as_posix() for it in binary.libraries} == {"/usr/lib"}
    # Apple silicon kills a program that has no signature.
    assert binary.has_code_signature or platform.processor is not Processor.ARM


@pytest.mark.only("vscode")
def test_the_extension_has_what_its_manifest_names(scratch):
    zipfile.ZipFile(EXTENSION).extractall(scratch)
    manifest = json.loads(Path("extension/package.json").read_text(encoding="utf-8"))
    assert manifest["version"] == VERSION
    names = [it["path"] for it in manifest["contributes"]["grammars"]]
    names += [it["configuration"] for it in manifest["contributes"]["languages"]]
    assert [it for it in [manifest["main"], *names] if not Path("extension", it).is_file()] == []
