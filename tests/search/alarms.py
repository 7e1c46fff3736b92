"""Following every alarm from the deed that raised it to the one that ends it, which needs the right to."""

from dataclasses import dataclass
from datetime import timedelta

from schemas.findings import END_OF_LIFE
from tracker.queries.findings import list_findings
from tracker.queries.fleet import standings

OWN_SLIP_WITHIN = timedelta(hours=1)


@dataclass
class Raised:
    by: list
    """The deed that raised it, and any large import that was then still being worked out."""
    since: int
    """How long the story was."""
    has_lost_its_cause: bool = False
    """What raised it was rightly taken back, so a later deed is what upholds it."""


def _puts_right(slip, deed):
    if not slip.wrote & deed.wrote or slip is deed:
        return False
    withdraws_import = any(key[0] == "batches" for key in slip.wrote & deed.wrote)
    is_own = slip.who == deed.who and deed.at - slip.at <= OWN_SLIP_WITHIN
    return is_own or (withdraws_import and deed.who.name == "command line")


def _rules_on(deed, alarm):
    if not deed.who.actor.qualified or deed.refusal:
        return False
    if alarm[0] == "stop":
        return alarm in deed.rules_on or deed.sets_aside
    if alarm[0] == "hazard" and alarm[2] == END_OF_LIFE and _rules_on(deed, ("end of life", alarm[1])):
        return True
    if alarm[0] == "hazard":
        return bool({alarm, alarm[1]} & deed.rules_on) or deed.confirmed
    return bool({alarm, alarm[1]} & deed.rules_on) or deed.confirmed or deed.sets_aside


class Alarms:
    """An alarm is ("stop", machine), ("end of life", ring), or ("finding" or "hazard", ring, key)."""

    def __init__(self):
        self.raised, self.standings, self.findings = {}, [], []
        self._closed_by, self._waiting = {}, []

    def standing_of(self, serial):
        """A ring that a large import has only just fitted is not listed yet, and its machine is unknown."""
        found = [it["standing"] for it in self.standings if it["serial"] == serial]
        assert found or self.is_waiting, f"{serial} has no standing"
        return found[0] if found else "unknown"

    @property
    def is_waiting(self):
        return any(it["code"] == "being_worked_out" for each in self.standings for it in each["reasons"])

    def codes_of(self, serial):
        return {
            str(it["code"]) for each in self.standings if each["serial"] == serial for it in each["reasons"]
        }

    def codes_at(self, machine):
        found = (it for it in self.standings if it["machine_id"] == machine.id)
        return {str(it["code"]) for each in found for it in each["reasons"]}

    def _shown(self, world):
        self.standings, self.findings = standings.standing(world.ctx), list_findings(world.ctx)
        shown = {
            ("stop", it["machine_id"])
            for it in self.standings
            if it["reasons"][:1] and it["reasons"][0]["code"] == "out_of_service"
        }
        for it in self.findings:
            if it["key"] != END_OF_LIFE:
                shown.add(("finding", it["bearing_id"], it["key"]))
            if it["state"] == "hazard":
                shown.add(("hazard", it["bearing_id"], it["key"]))
        rings = (it for it in world.books.bearings if "end_of_life" in self.codes_of(it.serial))
        return shown | {("end of life", it.id) for it in rings}

    def _may_end(self, world, alarm, deeds):
        raised = self.raised[alarm]
        slips = raised.by + (world.story[raised.since :] if raised.has_lost_its_cause else [])
        return any(_rules_on(it, alarm) or any(_puts_right(slip, it) for slip in slips) for it in deeds)

    def follow(self, world, deed):
        shown, deeds = self._shown(world), [*self._waiting, deed]
        fitted = {it.bearing_id for it in world.books.fitted()}
        self._waiting = [it for it in deeds if it.wrote] if self.is_waiting or deed.deferred else []
        for alarm, raised in list(self.raised.items()):
            may_end = self._may_end(world, alarm, deeds)
            # It ends for the machine with the ring's removal, and must be back once the ring is.
            is_dormant = alarm[0] == "end of life" or (alarm[0] == "hazard" and alarm[2] == END_OF_LIFE)
            is_dormant = (is_dormant and alarm[1] not in fitted) or self.is_waiting
            if alarm in shown or (is_dormant and not may_end):
                raised.has_lost_its_cause |= may_end
                continue
            assert may_end, f"Nobody had the right to end {alarm}, raised by: {raised.by[-1]}"
            del self.raised[alarm]
            world.tally["alarms rightly ended", alarm[0]] += 1
            if alarm in deed.rules_on and not deed.what.startswith("withdraws"):
                self._closed_by[alarm] = deed
        for alarm in shown - self.raised.keys():
            world.tally["alarms raised", alarm[0]] += 1
            self.raised[alarm] = Raised(deeds, len(world.story))
        self._check_that_withdrawal_undoes(deed, shown, fitted)

    def _check_that_withdrawal_undoes(self, deed, shown, fitted):
        """An alarm is back once the decision that closed it goes, if nothing else has been stored since."""
        for alarm, decision in list(self._closed_by.items()):
            if decision is deed:
                continue
            if deed.rules_on and decision.wrote & deed.wrote and (alarm[0] == "stop" or alarm[1] in fitted):
                is_undone = alarm in shown or (alarm[0] == "finding" and ("end of life", alarm[1]) in shown)
                assert is_undone, f"{alarm} stays closed by: {decision}"
            if alarm in shown or deed.wrote:
                del self._closed_by[alarm]
