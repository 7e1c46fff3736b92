"""What the rules derive, kept for the lists. All of it can be rebuilt from the records.

No index starts with `site_id`: SQLite would prefer it to the index that gives a list its order.
"""

from datetime import date
from typing import Any

from sqlalchemy import JSON, Index
from sqlmodel import Field, SQLModel

from tracker.store.tables.base import index_where


class MachineSummary(SQLModel, table=True):
    __tablename__ = "machine_summary"
    __table_args__ = (
        Index("ix_machine_summary_order", "key", "machine_id", "site_id", "unread_from"),
        index_where("out_since IS NOT NULL", "ix_machine_summary_stopped", "key", "machine_id", "site_id"),
        index_where("has_empty_position", "ix_machine_summary_empty", "key", "machine_id", "site_id"),
    )

    machine_id: int = Field(foreign_key="machine.id", primary_key=True)
    site_id: int
    key: str
    """The `name_order` of its name."""
    words: str
    """What a search looks in."""
    meter: float | None
    read_on: date | None
    hours_per_week: float | None
    laid_up_since: date | None
    unread_from: date | None
    """When to ask for the meter. None where nothing depends on it."""
    out_since: date | None
    """The day it was taken out of service, or None while it is in service."""
    out_why: str
    bearings: int
    held: int
    records: int
    has_empty_position: bool
    reasons: list[dict[str, Any]] = Field(sa_type=JSON)
    """Those of its standing that are not its bearings' own, each with the days on which it holds."""


class RetiredMachine(SQLModel, table=True):
    """What a retired machine has instead of a `MachineSummary`. So it is in no list that reads those."""

    __tablename__ = "retired_machine"

    machine_id: int = Field(foreign_key="machine.id", primary_key=True)
    since: date
    record_id: str
    with_site: bool
    last_record_on: date | None
    """The day of its latest record, if that is after it was retired."""


class BearingSummary(SQLModel, table=True):
    __tablename__ = "bearing_summary"
    __table_args__ = (
        Index("ix_bearing_summary_order", "gone", "key", "bearing_id", "site_id", "words", "machine_id"),
        index_where("used IS NOT NULL", "ix_bearing_summary_used", "used", "whereabouts", "site_id"),
        # This holds every column that the fleet page counts by, so that counting need not read the rows.
        Index(
            "ix_bearing_summary_counts",
            *("replace_quarter", "whereabouts", "site_id", "state", "end_of_life_from", "watch_from"),
            *("due_from", "overdue_from", "paused", "no_limit", "warning_from"),
        ),
        Index("ix_bearing_summary_budget", "model_id", "whereabouts", "site_id", "order_by"),
        index_where("duty_alert IS NOT NULL", "ix_bearing_summary_duty", "gone", "duty_alert", "words"),
    )

    bearing_id: int = Field(foreign_key="bearing.id", primary_key=True)
    site_id: int
    machine_id: int | None = Field(index=True)
    model_id: int
    whereabouts: str
    gone: bool
    """Removed, and so listed last."""
    scrapped: bool
    removal_cause: str | None
    life: str | None
    """The JSON of its `Life`, once it has been in a machine."""
    serial: str
    maker: str
    model: str
    machine: str | None
    position: str
    key: str
    machine_key: str | None
    model_key: str
    """These three are the `name_order` of its serial, its machine and its model."""
    words: str
    """What a search looks in."""
    state: str
    """The wear state as measured. The three dates that follow can make it worse."""
    end_of_life_from: date | None
    watch_from: date | None
    warning_from: date | None
    order_by: date | None = Field(index=True)
    replace_low: date | None
    replace_median: date | None
    replace_high: date | None
    replace_likely: date | None
    """The median, where it is sure enough to be shown to a person."""
    replace_quarter: int | None
    replace_cause: str | None
    used: float | None
    at_least: bool
    may_be_more_used: bool
    """Its share of the limit is a lower bound. `at_least` says that of the increase."""
    measured_on: date | None
    due_from: date | None
    overdue_from: date | None
    paused: bool
    duty_alert: str | None
    """The worst verdict of the duties that wait for a decision."""
    out_of_service: bool
    findings_from: list[str] = Field(sa_type=JSON)
    """For each finding that nobody has closed, the day from which it counts."""
    records: int
    trend: list[list[float]] = Field(sa_type=JSON)
    """For a small plot: day number and share of the limit, or increase where `used` is None."""
    wear: list[dict[str, Any]] = Field(sa_type=JSON)
    no_limit: bool
    """It lacks a wear limit, whether or not it has been measured."""
    reasons: list[dict[str, Any]] = Field(sa_type=JSON)
    """Those of its standing, each with the days on which it holds."""


class BearingStanding(SQLModel, table=True):
    """The rank of a bearing's gravest reason, and the rest of its `WorkOrder`, in one stretch of days."""

    __tablename__ = "bearing_standing"
    __table_args__ = (
        Index(
            "ix_bearing_standing_work",
            *("alarm", "pressure", "rank", "wear", "day", "key", "machine_id", "site_id", "since"),
        ),
        Index("ix_bearing_standing_rank", "rank", "pressure", "since", "site_id", "machine_id", "key"),
        {"sqlite_with_rowid": False},
    )

    bearing_id: int = Field(foreign_key="bearing.id", primary_key=True)
    until: date = Field(primary_key=True)
    """The first day after the stretch."""
    since: date
    site_id: int
    machine_id: int | None
    key: str
    """The `name_order` of its machine's name, or empty."""
    rank: int
    alarm: int
    pressure: int
    wear: int
    day: date


class MachineStanding(SQLModel, table=True):
    """The rank of the gravest reason in a machine's summary, from the `until` of its row before."""

    __tablename__ = "machine_standing"
    __table_args__ = ({"sqlite_with_rowid": False},)

    machine_id: int = Field(foreign_key="machine.id", primary_key=True)
    until: date = Field(primary_key=True)
    rank: int = Field(index=True)


class DeadlineRow(SQLModel, table=True):
    """A `schemas.tasks.Deadline`."""

    __tablename__ = "deadline"

    bearing_id: int = Field(foreign_key="bearing.id", primary_key=True)
    task: str = Field(primary_key=True)
    site_id: int
    machine_id: int | None = Field(index=True)
    why: str
    last_done: date | None
    due_meter: float | None
    due_date: date | None
    expected_date: date | None
    hours_left: float | None
    due_from: date | None = Field(index=True)
    overdue_from: date | None
    read_meter_from: date | None
    paused: bool
    estimated: bool
    last_done_is_estimated: bool
    hours_are_guessed: bool


class VacancyRow(SQLModel, table=True):
    """An empty position that needs a ring, with the ring that was last in it, wherever that is now."""

    __tablename__ = "vacancy"

    machine_id: int = Field(foreign_key="machine.id", primary_key=True)
    installation_id: int = Field(primary_key=True)
    site_id: int
    machine: str
    bearing_id: int
    serial: str
    model_id: int
    model: str
    needed_on: date
    order_by: date


class WearRow(SQLModel, table=True):
    """An installed bearing's wear by one method, with the columns by which the API sorts and filters it."""

    __tablename__ = "wear"

    bearing_id: int = Field(foreign_key="bearing.id", primary_key=True)
    method: str = Field(primary_key=True)
    site_id: int
    key: str
    """The `name_order` of its serial."""
    maker: str
    state: str
    end_of_life_from: date | None
    watch_from: date | None
    warning_from: date | None
    used: float | None
