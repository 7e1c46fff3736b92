"""Every later Slewtrack must open every stored format. Never rewrite a released one to make this pass."""

import json
import lzma
from contextlib import closing

import pytest

from schemas.records import KINDS
from tests.formats.make import EMAIL, FOLDER, NOW, answers_of
from tests.support.pictures import UPRIGHT, quarters
from tests.support.yard import PASSWORD
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.queries.photos import photo_file
from tracker.services.accounts import logins, tokens
from tracker.services.admin import audit, forecast_updates
from tracker.services.admin.restore import restore
from tracker.services.admin.startup import open_context
from tracker.store.backups import seals
from tracker.store.migrations import revisions


def expected_of(revision):
    """What that format answered, but for each answer that a rule has since corrected, with its reason."""
    expected = json.loads((FOLDER / f"{revision}.json").read_text())
    corrected = FOLDER / "corrected" / f"{revision}.json"
    for each in json.loads(corrected.read_text()) if corrected.exists() else ():
        lines = next(it for it in expected["answers"].values() if each["was"] in it)
        lines[lines.index(each["was"])] = each["now"]
    return expected


@pytest.mark.parametrize("way", ["opened", "restored into postgres"])
@pytest.mark.parametrize("revision", revisions())
def test_a_stored_format_opens_whole_and_gives_the_same_answers(request, revision, way, tmp_path):
    expected, file = expected_of(revision), tmp_path / "slewtrack.db"
    file.write_bytes(lzma.decompress((FOLDER / f"{revision}.backup.xz").read_bytes()))
    if way == "opened":
        seals.remove_seal(file)
        config = Config(data=tmp_path)
    else:
        config = Config(data=tmp_path / "node", database_url=request.getfixturevalue("postgres_url"))
        restore(config, file, clock=lambda: NOW)
    with closing(open_context(config, lambda: NOW).acting_as(OPERATOR)) as ctx:
        forecast_updates.catch_up(ctx)
        assert audit.check(ctx).problems == []
        assert answers_of(ctx) == expected["answers"]
        assert quarters(photo_file(ctx, *expected["photo"], small=False)) == UPRIGHT
        assert logins.sign_in(ctx, EMAIL, PASSWORD, "")
        assert tokens.actor_for(ctx, expected["token"]).email == EMAIL


def test_every_kind_of_record_is_stored_in_the_present_format_unless_only_an_earlier_one_wrote_it():
    kinds = {each.model_fields["kind"].default for each in KINDS}
    assert expected_of(revisions()[-1])["answers"]["records"].keys() == kinds - {"former_limit"}
    assert "former_limit" in expected_of("0001")["answers"]["records"]
