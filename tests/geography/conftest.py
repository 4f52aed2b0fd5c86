import pytest


@pytest.fixture(autouse=True)
def _no_user_server_or_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FTL_OSRM_URL", "")
    monkeypatch.setenv("FTL_OSRM_CACHE", str(tmp_path / "cache" / "osrm.sqlite"))
