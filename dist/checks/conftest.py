"""A check runs once for each chosen part that it is for, in a scratch folder of its own."""

import shutil

import pytest
from installation import Installation
from release import PLATFORMS, Processor, System, host
from wine import Wine


def pytest_addoption(parser):
    parser.addoption("--parts", required=True)


def pytest_generate_tests(metafunc):
    if "platform" in metafunc.fixturenames:
        metafunc.parametrize("platform", PLATFORMS.values(), ids=list(PLATFORMS), scope="session")


def pytest_collection_modifyitems(config, items):
    def is_chosen(item):
        parts = set(config.getoption("parts").split(","))
        if platform := hasattr(item, "callspec") and item.callspec.params.get("platform"):
            parts &= {platform.name}
        return parts.intersection(*(mark.args for mark in item.iter_markers("only")))

    items[:] = filter(is_chosen, items)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def unpacked(platform, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unpacked") / "my course"
    shutil.unpack_archive(platform.archive, folder)
    assert [it.name for it in folder.iterdir()] == [platform.folder]
    return folder / platform.folder


@pytest.fixture(scope="session")
def simpl(platform, unpacked, tmp_path_factory):
    command, home = unpacked / platform.command, tmp_path_factory.mktemp("home")
    if platform == host():
        yield Installation(command, home)
    elif host().system is System.LINUX and platform.system is System.WINDOWS:
        with Wine(command, home) as wine:
            yield wine
    elif host().system is System.LINUX and (platform.system, platform.processor) == (System.LINUX, Processor.ARM):
        # An early processor is the stricter test, and the quicker to emulate.
        yield Installation(command, home, ["qemu-aarch64", "-cpu", "cortex-a72", "-L", "/usr/aarch64-linux-gnu"])
    else:
        pytest.skip(f"{platform.name} cannot be run on {host().name}")
