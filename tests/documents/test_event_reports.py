from datetime import timedelta

from schemas.events import Event
from schemas.records import Visit
from tests.support import duties
from tests.support.pdfs import inspect, text_of
from tracker import documents
from tracker.queries.fleet import standings
from tracker.services.records import visits


def happens(yard, event, **said):
    visit = Visit(day=yard.today, details=[Event(event=event, **said)])
    visits.log_machine(yard.ctx, yard.machine, visit)
    return str(visit.id)


def test_a_report_keeps_the_occasion_that_it_was_signed_for(ring):
    erection = happens(ring.later(5), "erected")
    signed = inspect(ring)
    ring.withdraw(erection)
    happens(ring, "overload")
    text = text_of(documents.inspection_report(ring.ctx, signed).pdf())
    assert "Occasion After the erection of" in text
    assert "After the overload" not in text
    assert "may be damaged" in text_of(documents.dossier(ring.ctx, ring.bearing).pdf())


def test_an_erection_leaves_a_saved_duty_in_doubt_until_it_is_confirmed(ring):
    def is_doubted(as_of=None):
        (item,) = standings.standing(ring.ctx, as_of=as_of)
        return any(it["code"] == "duty_unconfirmed" for it in item["reasons"])

    duties.save(ring, duties.duty(duties.case(100)))
    before = ring.today
    happens(ring.later(5), "erected", same_duty=True)
    assert not is_doubted()
    happens(ring.later(5), "erected")
    assert not is_doubted(ring.today + timedelta(366)), "Nobody can answer for an erection of years ago."
    assert (is_doubted(), is_doubted(before)) == (True, False)
    duties.save(ring, duties.duty(duties.case(110)))
    assert not is_doubted()
    happens(ring.later(5), "erected", same_duty=False)
    happens(ring.later(5), "erected", same_duty=True)
    assert (is_doubted(), is_doubted(ring.today + timedelta(366))) == (True, True)
