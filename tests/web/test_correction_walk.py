"""Every kind of record, as every role: what is offered can be saved, and what is not says what to do."""

import lzma
import re
from contextlib import closing

import pytest
from sqlalchemy import update
from sqlmodel import col

from schemas.kinds import Amend, By
from schemas.records import KINDS
from tests.formats.make import FOLDER, NOW
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.core.people import user_with_email
from tracker.services.admin.startup import open_context
from tracker.store import records
from tracker.store.backups import seals
from tracker.store.migrations import revisions
from tracker.store.tables import Record

TRAITS = {kind.model_fields["kind"].default: kind.traits for kind in KINDS}
TEXTS = r"by|what|grease|(.*\.)?note|.*\.remark"
NUMBERS = r"meter|old_meter|hours_per_week|at\..*|.*\.value"


@pytest.fixture
def ctx(tmp_path):
    """The latest stored format, which has every kind of record that is still written."""
    file = tmp_path / "slewtrack.db"
    file.write_bytes(lzma.decompress((FOLDER / f"{revisions()[-1]}.backup.xz").read_bytes()))
    seals.remove_seal(file)
    with closing(open_context(Config(data=tmp_path), lambda: NOW).acting_as(OPERATOR)) as context:
        yield context


def one_of_each_kind(ctx, author):
    """The latest record of each kind and task. Those that a technician may enter become the author's."""
    with ctx.write("admin") as tx:
        found = {
            (it.kind, records.read_detail(it.detail).task_done): it.id for it in records.live(tx.session)
        }
        theirs = [id_ for (kind, _), id_ in found.items() if TRAITS[kind].entered_by is By.TECHNICIAN]
        author_id = user_with_email(tx, author.email).id
        tx.session.exec(update(Record).where(col(Record.id).in_(theirs)).values(entered_by_id=author_id))
    assert {kind for kind, _ in found} == TRAITS.keys() - {"former_limit"}
    return found


def saved(form, **typed):
    names = {it["name"] for it in form.soup.select("form.form [name]")}
    page = form.submit(reason="Mistyped", **typed, **({"signed": "True"} if "signed" in names else {}))
    box = page.soup.select_one("[name=confirmed]")
    return page.submit(confirmed=box["value"]) if box else page


def correct_all_that_is_offered(person, address, turn):
    """Return the names of the fields that were offered."""
    form = person.get(f"{address}/correct")
    shown = form.values()
    typed = {name: f"Retyped {turn}" for name in shown if re.fullmatch(TEXTS, name)}
    numbers = [name for name in shown if re.fullmatch(NUMBERS, name) and shown[name]]
    typed |= {name: f"{float(shown[name]) + 0.01:.4f}" for name in numbers}
    if typed:
        page = saved(form, **typed)
        assert (page.status, page.problems) == (200, ""), (form.text, typed)
        now = person.get(f"{address}/correct").values()
        assert all(now[name] != shown[name] for name in typed), (form.text, typed)
    return set(shown)


def test_every_kind_as_every_role(ctx, sign_in):
    viewer, other, author = sign_in("viewer"), sign_in("technician"), sign_in("technician")
    manager = sign_in("manager", qualified=True)
    for (kind, _), record_id in one_of_each_kind(ctx, author).items():
        address, offers = f"/records/{record_id}", []
        # The author comes again after the manager, whose corrections are not theirs to undo.
        for turn, person in enumerate([viewer, other, author, manager, author]):
            page = person.get(address)
            is_offered = page.soup.select_one(f"a[href='{address}/correct']")
            offers.append(correct_all_that_is_offered(person, address, turn) if is_offered else set())
            if not {"day", "by", "note"} <= offers[-1]:
                assert page.text_of("[data-instead]"), (kind, turn)
        assert offers[0] == set()
        assert not offers[1] & {"day", "by", "note"} or kind == "reading"
        assert ({"by", "note"} <= offers[3]) == (TRAITS[kind].amend is not Amend.NOTHING), kind
        assert not offers[4] & {"by", "note"}
        assert ("what" in offers[2]) == (kind == "fault")
        assert not author.get(f"{address}/withdraw").soup.select("form.form"), kind
