import pytest


@pytest.fixture(autouse=True)
def folder(tmp_path):
    """The user's plugin folder."""
    (tmp_path / "plugins").mkdir()
    return tmp_path / "plugins"


@pytest.fixture
def tender(tmp_path):
    """A load within Germany and one abroad, both without a price."""
    path = tmp_path / "tender.csv"
    path.write_text(
        "ID,Origin,Destination,Pickup date,km\n"
        "T1,DE-45128,DE-01067,2027-03-15,545\n"
        "T2,DE-01067,PL-90-001,2027-03-17,490\n"
    )
    return path
