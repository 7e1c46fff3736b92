from datetime import timedelta

from schemas.admission import Cause
from tests.documents.test_documents import dossier, lacking
from tests.support.pdfs import text_of
from tracker.documents.dossier_data import life_size
from tracker.imports.withdrawal import withdraw_import
from tracker.services.gate import admit
from tracker.services.gate.transaction import writing
from tracker.store import records


def test_a_long_life_is_counted_and_all_that_is_unusual_is_listed(ring):
    days = [(n, ring.today + timedelta(days=n)) for n in range(1, 121)]
    ring.later(121).import_csv(
        "machine,date,meter\n" + "\n".join(f"CR-1,{day},{2000 + 10 * n}" for n, day in days),
        "serial,date,task\n" + "\n".join(f"SB-1,{day},regrease" for n, day in days if n % 2),
    )
    early = days[50][1]
    ring.correct(ring.read(2512, early), meter=2511, reason="Misread")
    ring.withdraw(ring.log("regrease", day=early))
    ring.read(9000, days[70][1])
    from_feed = ring.read(3205)
    with writing(ring.ctx, ring.ctx.actor.role) as tx:
        [first] = records.versions(tx.session, from_feed)
        later = records.draft_of(first)._replace(meter=3207)
        admit.amend(tx, [(first, later)], "Later that day", cause=Cause.LATER_THAT_DAY)
    ring.later(1).read(0, old_meter=3210)
    text = text_of(dossier(ring))
    assert not lacking(
        text,
        *(
            "Records 62, of which 0 corrected and 1 withdrawn",
            "Regrease Withdrawn",
            "Meter: 2,512 h → 2,511 h",
        ),
        *(
            "9,000 h (waits for review)",
            "the old one showed 3,210 h",
            "The last of 2 values that its feed sent",
        ),
        *("2 Dec 2025 to 31 Dec 2025 30 × Meter read CR-1. Longest gap: 1 day 2,020 h to 2,310 h Imported",),
        *("16 × Regrease", "open the page of CR-1 in Slewtrack and export its History"),
    )
    assert lacking(text, "2,100 h", "3,205 h") == ["2,100 h", "3,205 h"]
    assert [life_size(ring.ctx, ring.bearing, most) for most in (100, 500)] == [(100, 0), (189, 0)]


def test_a_withdrawn_import_is_counted_and_said_to_be_withdrawn(ring):
    days = [ring.today + timedelta(days=n) for n in range(1, 61)]
    done = ring.later(61).import_csv("serial,date,task\n" + "\n".join(f"SB-1,{it},regrease" for it in days))
    withdraw_import(ring.ctx, done.batch_id, "Another crane's")
    assert not lacking(
        text_of(dossier(ring)),
        *("Records 61, of which 0 corrected and 60 withdrawn", "30 × Regrease Withdrawn with their import"),
        "49 more records were withdrawn with their import By Command line",
        "Reason: Another crane's They are counted",
    )
