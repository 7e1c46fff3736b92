"""The kinds of thing that an owner has yet to tell Slewtrack about a machine."""

from enum import StrEnum


class Gap(StrEnum):
    """In the order in which to fill them. `slewtrack import --json` prints these values."""

    RING = "ring"
    METER = "meter"
    LAST_DONE = "last_done"
    USAGE = "usage"
    TYPE = "machine_type"
    LIMIT = "limit"
    BASELINE = "baseline"
    AS_NEW = "as_new"
    AGE = "age"
    KIND = "ring_kind"
    SERIAL = "ring_serial"
    MODEL = "ring_model"


class FirstStep(StrEnum):
    """A line of a new installation's checklist."""

    MACHINES = "machines"
    LIMITS = "limits"
    PEOPLE = "people"
    MAIL = "mail"

    def passed_over_by(self, user_id: int | None) -> str:
        """Name the mark that is stored when a user does not want this step."""
        return f"step {self} passed over by {user_id}"
