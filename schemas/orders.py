"""A new ring that is ordered for a position."""

from datetime import date
from enum import StrEnum, auto
from typing import ClassVar, Literal, NamedTuple, Self

from pydantic import model_validator

from schemas.kinds import Amend, By, On, RecordDetail, Traits
from schemas.register import Currency, Price
from schemas.units import day_text, money_text
from schemas.values import Day, Label


class OrderStep(StrEnum):
    ORDERED = auto()
    CANCELLED = auto()
    ARRIVED = auto()


class RingOrder(RecordDetail):
    """How the order of an installation's successor stands. The one that was entered last counts."""

    traits: ClassVar = Traits(
        "orders", By.MANAGER, On.INSTALLATION, Amend.NOTHING, several=False, resets=None
    )
    kind: Literal["order"] = "order"
    step: OrderStep = OrderStep.ORDERED
    ordered_on: Day
    expected_on: Day
    price: Price | None = None
    currency: Currency = ""
    order_number: Label = ""
    new_serial: Label = ""
    """That of the ring which arrived."""

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.expected_on < self.ordered_on:
            raise ValueError("It cannot be expected before the day it was ordered.")
        return self

    def __str__(self) -> str:
        number = f" (order {self.order_number})" if self.order_number else ""
        if self.step is OrderStep.CANCELLED:
            return f"Order for a new ring cancelled{number}"
        if self.step is OrderStep.ARRIVED:
            return f"The new ring arrived{number}" + (f": {self.new_serial}" if self.new_serial else "")
        price = "" if self.price is None else f" for {money_text(self.price, self.currency)}"
        days = f"{day_text(self.ordered_on)}{price}, expected {day_text(self.expected_on)}"
        return f"New ring ordered on {days}{number}"


class OrderTrouble(StrEnum):
    MAY_HAVE_ARRIVED = auto()
    OVERDUE = auto()
    TOO_LATE = auto()


class OpenOrder(NamedTuple):
    """An order that is still awaited, with the position and the ring that it was placed for."""

    record_id: str
    detail: RingOrder
    site_id: int
    machine_id: int
    machine: str
    bearing_id: int
    serial: str
    model_id: int
    new_in_store: str = ""
    """The serial of a new ring of its model that came into store since, and that may be this one."""

    def trouble(self, needed_on: date | None, today: date) -> OrderTrouble | None:
        """Say why it cannot be relied on. `needed_on` is the early date of its ring's limit."""
        if self.new_in_store:
            return OrderTrouble.MAY_HAVE_ARRIVED
        if self.detail.expected_on < today:
            return OrderTrouble.OVERDUE
        return OrderTrouble.TOO_LATE if needed_on and needed_on < self.detail.expected_on else None
