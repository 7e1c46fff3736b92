import pytest
from click.testing import CliRunner

from tracker.cli import main


@pytest.fixture
def slewtrack(ctx):
    def run(*arguments, stdin=None):
        return CliRunner().invoke(
            main, [str(each) for each in arguments], input=stdin, catch_exceptions=False
        )

    return run
