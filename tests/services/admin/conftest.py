import pytest

from tests.cli.conftest import slewtrack  # noqa: F401
from tests.web.conftest import app, sign_in  # noqa: F401
from tracker.services.admin import backups


@pytest.fixture
def backup(ring, tmp_path):
    backups.back_up(ring.ctx, tmp_path / "ring.backup")
    return tmp_path / "ring.backup"
