"""The playground's own tests, on the files in its zip."""

import shutil

import pytest
from release import PLAYGROUND, ROOT, run


@pytest.mark.only("playground")
@pytest.mark.parametrize("browser", ["chromium", "firefox", "webkit"])
def test_playground(browser, scratch):
    shutil.unpack_archive(PLAYGROUND, scratch)
    run("bash", ROOT / "web/check", browser, env={"PLAYGROUND": str(scratch / "playground")})
