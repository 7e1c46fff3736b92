"""Finding the site, machine or bearing that a file, a command or a script names."""

from collections.abc import Callable, Iterable, Sequence

from sqlmodel import col, select

from schemas.errors import Named, NotFound, Refused
from schemas.units import day_text
from schemas.values import fold, fold_designation
from tracker.core.transaction import Transaction
from tracker.store import histories
from tracker.store.tables import Bearing, Installation, Machine, MachineType, Site


def site_named(tx: Transaction, name: str) -> Site | None:
    return next((site for site in tx.sites.values() if site.key == fold(name)), None)


def find_site(tx: Transaction, name: str) -> Site:
    if (site := site_named(tx, name)) is None:
        raise Refused(f"None of your sites is called {name}.", "site")
    return site


def types_like(tx: Transaction, name: str) -> list[MachineType]:
    wanted = fold_designation(name)
    return [it for it in tx.session.exec(select(MachineType)) if fold_designation(it.name) == wanted]


def choose_type(alike: Sequence[MachineType], name: str) -> MachineType | None:
    """Of the types whose names differ from this only in spacing and punctuation, the one that it means."""
    found = [it for it in alike if it.key == fold(name)] or alike
    if len(found) > 1:
        names = " or ".join(it.name for it in found)
        raise Refused(f"The type {name} could be {names}. Write it as one of them, or merge them.", "type")
    return found[0] if found else None


def type_named(tx: Transaction, name: str) -> MachineType | None:
    exact = tx.session.exec(select(MachineType).where(MachineType.key == fold(name))).first()
    return exact or choose_type(types_like(tx, name), name)


def choose_machine(tx: Transaction, same_name: Iterable[Machine], name: str, site: str) -> Machine | None:
    """Of the machines of that name, the one that a row means."""
    seen = (each for each in same_name if tx.actor.sees(each.site_id))
    found = [each for each in seen if not site or tx.all_sites[each.site_id].key == fold(site)]
    if len(found) > 1:
        where = " and ".join(tx.all_sites[machine.site_id].name for machine in found)
        raise Refused(
            f"{name} is ambiguous: there is one at {where}. Give its site too.",
            "machine",
        )
    return found[0] if found else None


def find_machine(tx: Transaction, name: str, site: str = "") -> Machine:
    same_name = tx.session.exec(select(Machine).where(Machine.key == fold(name)))
    if (machine := choose_machine(tx, same_name, name, site)) is None:
        raise Refused(f"No machine {name} is registered{site and f' at {site}'}.", "machine")
    return machine


def installations_of(tx: Transaction, bearing_id: int) -> list[Installation]:
    return histories.installations(tx.session, Installation.bearing_id == bearing_id)


def bearings_with_serial(tx: Transaction, serial: str) -> list[Bearing]:
    return list(
        tx.session.exec(
            select(Bearing).where(Bearing.key == fold(serial), col(Bearing.site_id).in_(tx.sites))
        )
    )


def find_bearing(tx: Transaction, serial: str, maker: str = "", site: str = "") -> Bearing:
    """The one bearing that a file or a command means."""

    def was_at(bearing: Bearing, site_id: int) -> bool:
        there = select(Installation.id).join(Machine).where(Machine.site_id == site_id)
        return bool(tx.session.exec(there.where(Installation.bearing_id == bearing.id)).first())

    return choose_bearing(tx, bearings_with_serial(tx, serial), (serial, maker, site), was_at)


def choose_bearing(
    tx: Transaction, found: list[Bearing], names: tuple[str, str, str], was_at: Callable[[Bearing, int], bool]
) -> Bearing:
    """Pick one of the bearings that share a serial. `names` holds the serial, maker and site."""
    serial, maker, site = names
    if maker:
        found = [b for b in found if b.maker_key == fold(maker)] or [b for b in found if not b.maker]
    if site:
        at = site_named(tx, site)
        found = [b for b in found if at and b.site_id == at.id] or [
            b for b in found if at and was_at(b, at.id)
        ]
    if not found:
        which = serial + (f" by {maker}" if maker else "") + (f" at {site}" if site else "")
        raise NotFound(f"No bearing {which} is registered.", "serial")
    if len(found) > 1:
        each = "; ".join(f"{b.maker or 'no maker'} at {tx.all_sites[b.site_id].name}" for b in found)
        raise Refused(f"{serial} is ambiguous ({each}). Give the maker or the site.", "serial")
    return found[0]


def live_installation(tx: Transaction, installation_id: int) -> Installation:
    row = tx.get(Installation, installation_id)
    if row.withdrawn:
        raise Refused(
            "This installation was withdrawn. The machine's page shows what is fitted now.",
            see=Named("machine", row.machine_id),
        )
    return row


def span_text(row: Installation) -> str:
    start = f"from {day_text(row.installed_on)}" if row.installed_on else "from an unknown date"
    return f"{start} to {day_text(row.removed_on)}" if row.removed_on else f"{start} on"
