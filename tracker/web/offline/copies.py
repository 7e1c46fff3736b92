"""The pages that a tablet's service worker keeps, and how they are handed to it."""

from collections.abc import Iterator
from hashlib import blake2b

from flask import Flask, Response, request, url_for

from schemas.accounts import Role
from tracker.core.config import Config
from tracker.queries.fleet.tablet import Kit
from tracker.web.core import assets
from tracker.web.core.access import ctx

_FIXED = "outbox.not_kept", "outbox.show", "labels.scan"


def is_copy() -> bool:
    return "Slewtrack-Copy" in request.headers


def made_for() -> str:
    """Name the user and the assets' edition. A tablet keeps a copy only if this matches its page list's."""
    return f"{ctx().actor.id} {assets.edition()}"


def _addresses(kit: Kit) -> Iterator[tuple[str, str]]:
    """Yield the address and version of each page that a tablet keeps, the most needed first."""
    for endpoint in *_FIXED, "fleet.overview":
        yield url_for(endpoint), kit.lists_version
    for site_id, counts in kit.list_pages.items():
        for endpoint, count in zip(("fleet.work_list", "machines.index"), counts, strict=True):
            for page in range(1, count + 1):
                yield url_for(endpoint, site=site_id, page=page if page > 1 else None), kit.lists_version
    yield url_for("meter_round.choose"), kit.lists_version
    for site_id in kit.site_ids:
        yield url_for("meter_round.read", site_id=site_id), kit.lists_version
    for place in kit.places:
        for bearing_id in place.bearing_ids:
            for endpoint in "work.log", "findings.report", "labels.bearing":
                yield url_for(endpoint, bearing_id=bearing_id), place.version
        if place.machine_id:
            for endpoint in "machines.show", "labels.machine", *["machines.read_meter"] * place.has_meter:
                yield url_for(endpoint, machine_id=place.machine_id), place.version
    for place in kit.places:
        for bearing_id in place.bearing_ids:
            yield url_for("bearings.show", bearing_id=bearing_id), place.version
        if place.machine_id:
            yield url_for("machines.event", machine_id=place.machine_id), place.version


def versions(kit: Kit) -> dict[str, str]:
    actor = ctx().actor
    if not actor.may(Role.TECHNICIAN):
        return {}
    reader = repr((made_for(), actor.name, actor.role, actor.qualified, actor.units))
    return {
        address: blake2b((reader + version).encode(), digest_size=6).hexdigest()
        for address, version in _addresses(kit)
    }


def _mark(response: Response) -> Response:
    if is_copy() and ctx().actor.id:
        if response.location:
            # A script cannot read a redirect without following it.
            response = Response(headers={"Slewtrack-Redirect": response.location})
        response.headers["Slewtrack-For"] = made_for()
    return response


def install(app: Flask, _: Config) -> None:
    app.add_template_global(is_copy)
    app.after_request(_mark)
