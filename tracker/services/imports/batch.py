"""One import under way: its problems, its counts, and the machines that its rows name."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from pydantic import ValidationError
from sqlmodel import col, select

from schemas.errors import Refused, Unavailable
from schemas.rows import Place, Problem, Tally
from schemas.values import fold, problems
from tracker.services.transaction import Transaction
from tracker.store.tables import Machine

_COLUMNS = {"day": "date", "installed_on": "installed", "removed_on": "removed"}


@dataclass
class Batch:
    tx: Transaction
    id: int
    tally: Tally
    time_zone: str
    problems: list[Problem] = field(default_factory=list)
    places: dict[str, Place] = field(default_factory=dict)
    """The row that brought each new record or installation, by its name as the source of a meter value."""

    @contextmanager
    def row(self, place: Place) -> Iterator[None]:
        """A refusal becomes the row's problem, and the other rows are still looked at."""
        try:
            yield
        except Unavailable:
            raise
        except Refused as error:
            self.problems.append(
                Problem(place._replace(column=_COLUMNS.get(error.field, error.field)), str(error))
            )
        except ValidationError as error:
            self.problems += [
                Problem(place._replace(column=name), fault) for name, fault in problems(error).items()
            ]

    def warn(self, place: Place, message: str) -> None:
        self.tally.warnings.append(str(Problem(place, message)))

    def machine(self, name: str, site: str) -> Machine | None:
        tx = self.tx
        site_ids = [each.id for each in tx.sites.values() if not site or each.key == fold(site)]
        found = tx.session.exec(
            select(Machine).where(Machine.key == fold(name), col(Machine.site_id).in_(site_ids))
        ).all()
        if len(found) > 1:
            where = " and ".join(tx.all_sites[machine.site_id].name for machine in found)
            raise Refused(f"{name} is ambiguous: there is one at {where}. Add a site column.", "machine")
        return found[0] if found else None
