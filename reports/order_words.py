"""An order for a new ring, in words."""

from datetime import date

from schemas.orders import OpenOrder, OrderTrouble
from schemas.units import day_text


def order_news(order: OpenOrder, needed_on: date | None, today: date) -> str:
    """Say when an ordered ring is expected, and what is wrong with that."""
    expected = day_text(order.detail.expected_on)
    match order.trouble(needed_on, today):
        case OrderTrouble.MAY_HAVE_ARRIVED:
            return f"Expected {expected}. {order.new_in_store} has come into store since: is that the one?"
        case OrderTrouble.OVERDUE:
            return f"Expected {expected}, and not yet marked as arrived."
        case OrderTrouble.TOO_LATE if needed_on:
            when = "now" if needed_on <= today else f"by {day_text(needed_on)}"
            return f"Expected {expected}, which may be too late: it could be needed {when}."
    return f"Expected {expected}."
