"""Intervals, own tasks and limits at one of the four levels."""

from typing import Any

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.errors import Conflict, Refused
from schemas.limits import Level, LifeLimit, LimitSetting, Method
from schemas.tasks import Interval, NamedTask
from schemas.values import Predicate, fold
from tracker.queries.settings import LevelView, view_level
from tracker.services.register import settings
from tracker.web.core.access import ctx, needs
from tracker.web.forms.form import Form, done

pages = Blueprint("rules", __name__, url_prefix=f"/rules/<any({','.join(Level)}):level>/<int:target_id>")


def _stored(view: LevelView, topic: str, name: str | None) -> dict[str, Any]:
    place = topic, None if name is None else fold(name)
    return next((it.value.model_dump() for it in view.entries if (it.topic, fold(it.name)) == place), {})


def _saved(view: LevelView) -> ResponseReturnValue:
    message = "Saved. Deadlines and wear states are worked out again."
    return done(message, "rules.show", level=view.level, target_id=view.target_id)


@pages.get("")
@needs(Role.VIEWER)
def show(level: str, target_id: int) -> str:
    return render_template("rules/show.html", view=view_level(ctx(), Level(level), target_id))


@pages.route("/interval", methods=["GET", "POST"])
@needs(Role.MANAGER)
def interval(level: str, target_id: int) -> ResponseReturnValue:
    view = view_level(ctx(), Level(level), target_id)
    # Once sent, the form is about the task that was picked, and a conflict shows what is stored for that.
    picked = request.form.get("task")
    task = (request.form.get("own", "").strip() if picked == "*" else picked) or request.args.get("name")
    form = Form(task=picked or task, own=task if picked == "*" else None, **_stored(view, "interval", task))
    if form.submitted:
        with form.attempt():
            name = form.read(NamedTask, **({"task": form["own"]} if form["task"] == "*" else {})).task
            settings.set_interval(ctx(), view.level, target_id, name, form.read(Interval), form["seen"])
            return _saved(view)
    return form.render("rules/interval.html", view=view)


@pages.route("/limit", methods=["GET", "POST"])
@needs(Role.MANAGER)
def limit(level: str, target_id: int) -> ResponseReturnValue:
    view = view_level(ctx(), Level(level), target_id)
    name = request.form.get("method", request.args.get("name", Method.TILT))
    form = Form(**{"method": name, "unit": ctx().actor.units.length} | _stored(view, "limit", name))
    if form.submitted:
        with form.attempt():
            if form["method"] not in ("", *Method):
                raise Refused(Predicate("is not a method"), "method")
            method = Method(form["method"]) if form["method"] else None
            settings.set_limit(ctx(), view.level, target_id, method, form.read(LimitSetting), form["seen"])
            return _saved(view)
    return form.render("rules/limit.html", view=view, unnamed=not name)


@pages.route("/life", methods=["GET", "POST"])
@needs(Role.MANAGER)
def life(level: str, target_id: int) -> ResponseReturnValue:
    view = view_level(ctx(), Level(level), target_id)
    form = Form(**_stored(view, "life", ""))
    if form.submitted:
        with form.attempt():
            settings.set_life_limit(ctx(), view.level, target_id, form.read(LifeLimit), form["seen"])
            return _saved(view)
    return form.render("rules/life.html", view=view)


@pages.post("/clear")
@needs(Role.MANAGER)
def clear(level: str, target_id: int) -> ResponseReturnValue:
    view = view_level(ctx(), Level(level), target_id)
    form = Form()
    try:
        settings.clear_setting(ctx(), view.level, target_id, form["topic"], form["name"], form["seen"])
    except Conflict:
        raise Conflict("Someone has changed this setting, so it was not cleared. Look at it again.") from None
    return _saved(view)
