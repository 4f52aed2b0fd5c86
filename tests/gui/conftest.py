import os

import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"
pytest.register_assert_rewrite("tests.gui.user")


@pytest.fixture
def user(qtbot, qapp, tmp_path, monkeypatch):
    """Someone at a new window. The test fails if a thread or a process outlives the window."""
    from tests.gui.user import User

    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    user = User(qtbot, qapp, tmp_path, monkeypatch)
    yield user
    user.leave()
