"""Acting on the ticked rows of a list: saying what to do, confirming it, and seeing how it went."""

from collections.abc import Callable, Sequence
from uuid import UUID, uuid4

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from schemas.accounts import Role
from schemas.bulk import Action, BulkChange, Tick
from schemas.values import Value
from tracker.queries import bulk
from tracker.queries.assignees import candidates
from tracker.queries.fleet import lists
from tracker.queries.labels import ticked_labels
from tracker.queries.register import list_sites, list_types, today_at
from tracker.queries.retired import RetiredLine, search_retired
from tracker.services.bulk import runs
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form, chosen, search_text, site_filter
from tracker.web.forms.work_form import USUAL_GREASES
from tracker.web.pages import bearings, fleet, labels, machines

pages = Blueprint("bulk", __name__, url_prefix="/many")
pages.add_app_template_global(Tick)
pages.add_app_template_global(Action, "BulkAction")


def _machines() -> Sequence[lists.MachineLine | RetiredLine]:
    if request.args.get("retired"):
        return search_retired(ctx(), search_text(), site_filter(), None).items
    return machines.listed(None).items


_ALL_THAT_MATCH: dict[str, Callable[[], list[Tick]]] = {
    "machines": lambda: [Tick(it.machine.id) for it in _machines()],
    "bearings": lambda: [
        Tick(None, it.summary.bearing_id)
        for it in lists.search_bearings(ctx(), bearings.wanted(), None).items
    ],
    "jobs": lambda: [
        Tick(None, it.bearing.bearing_id, it.deadline.task)
        for group in fleet.listed_work(None).items
        for it in group.lines
    ],
}


class _Sent(Value):
    id: UUID


def _ticks() -> list[Tick]:
    """The ticked rows. With `all`, the address also holds the filter of the list that it names."""
    matching = _ALL_THAT_MATCH.get(request.args.get("all", ""))
    return matching() if matching else Tick.read(request.args.getlist("row"))


def _to_run(run_id: str) -> Response:
    return redirect(url_for(".show", run_id=run_id), 303)


@pages.get("")
@needs(Role.TECHNICIAN)
def index() -> str:
    return render_template("bulk/index.html", lines=bulk.recent_runs(ctx()))


@pages.get("/labels")
@needs(Role.VIEWER)
def print_labels() -> str:
    found = ticked_labels(ctx(), _ticks())
    kept = [(name, text) for name, text in request.args.items(multi=True) if name not in ("paper", "start")]
    return labels.render_sheets(found, page=None, kept=kept)


@pages.route("/new", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def new() -> ResponseReturnValue:
    action = chosen("do", Action) or Action.WORK
    ctx().actor.require(action.role)
    ticks, sites = _ticks(), list_sites(ctx())
    tasks = {it.task for it in ticks}
    todays = [today_at(ctx(), it.id) for it in sites if site_filter() in (None, it.id)]
    form = Form(day=min(todays, default=None), task=tasks.pop() if len(tasks) == 1 else None)
    if form.submitted:
        with form.attempt():
            change = form.read(BulkChange, action=action)
            return _to_run(runs.propose(ctx(), form.read(_Sent).id, change, ticks))
    return form.render(
        "bulk/new.html",
        action=action,
        ticks=ticks,
        new_id=uuid4(),
        sites=sites,
        types=list_types(ctx()),
        tasks=bulk.tasks_for_many(ctx()),
        greases=USUAL_GREASES,
        people=candidates(ctx()) if action is Action.ASSIGN else [],
    )


@pages.route("/<uuid:run_id>", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def show(run_id: UUID) -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            if form["step"] == "stop":
                runs.stop(ctx(), str(run_id))
            elif form["step"] == "take_back":
                undoing = BulkChange(action=Action.TAKE_BACK, takes_back=str(run_id))
                return _to_run(runs.propose(ctx(), form.read(_Sent).id, undoing))
            else:
                runs.confirm(
                    ctx(), str(run_id), with_queried={"do": True, "leave": False}.get(form["queried"])
                )
            return _to_run(str(run_id))
    return form.render("bulk/show.html", view=bulk.view_run(ctx(), str(run_id)), new_id=uuid4())
