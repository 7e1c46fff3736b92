"""What must hold after every deed, and what is compared now and then because it costs more."""

from schemas.standing import Standing
from tests.search import oracle
from tests.search.register_actions import follow_the_register
from tracker.queries.bearing import view_bearing
from tracker.queries.fleet import lists, overview, standings
from tracker.queries.machine import view_machine
from tracker.services.admin import audit


def after_every_deed(world, deed):
    follow_the_register(world)
    world.alarms.follow(world, deed)
    for fitted in world.books.fitted():
        _trouble_shows(world, fitted)


def _trouble_shows(world, fitted):
    serial, alarms = world.books.bearing(fitted.bearing_id).serial, world.alarms
    found = oracle.troubles(world.books, fitted, world.today)
    for alarm in alarms.raised:
        if (
            alarm[1] == (fitted.machine_id if alarm[0] == "stop" else fitted.bearing_id)
            and alarm[0] != "finding"
        ):
            found.append(oracle.Trouble(True, f"{alarm} stands"))
    open_findings = (it for it in alarms.findings if it["serial"] == serial and it["state"] != "monitor")
    found += (oracle.Trouble(False, f"a finding is {it['state']}") for it in open_findings)
    standing, codes = alarms.standing_of(serial), alarms.codes_of(serial)
    world.tally["standings", str(standing)] += 1
    for trouble in found:
        is_grave = standing == "stop" or not trouble.stops or alarms.is_waiting
        assert standing != "good", f"{serial} is good, but {trouble.what}"
        assert is_grave, f"{serial} is {standing} ({codes}), but {trouble.what}"


def every_place_agrees(world, dice):
    """The command, the API, the lists, the fleet's counts and the pages all give one standing."""
    if not world.alarms.is_waiting:
        # A stored forecast hears of its siblings at the next tick, and one for a given day at once.
        world.run_the_tick()
    ctx, who = world.ctx, world.person("manager")
    fitted = {world.books.bearing(it.bearing_id).serial: it for it in world.books.fitted()}
    said = {it: world.alarms.standing_of(it) for it in fitted}
    reply = world.app.test_client().get("/api/v1/standing", headers={"Authorization": f"Bearer {who.token}"})
    places = {
        "API": {it["serial"]: it["standing"] for it in reply.json["items"]},
        "list": {
            it.summary.serial: it.standing.standing
            for it in lists.search_bearings(ctx, lists.BearingFilter()).items
        },
        "bearing": {
            serial: view_bearing(ctx, it.bearing_id).standing.standing for serial, it in fitted.items()
        },
        "machine": {
            serial: view_machine(ctx, it.machine_id).standing.standing for serial, it in fitted.items()
        },
    }
    if all(it.day <= world.today for it in world.books.records):
        places["--as-of"] = {it["serial"]: it["standing"] for it in standings.standing(ctx, world.today)}
    serial = dice.choice(list(fitted))
    bearing, machine = f"/bearings/{fitted[serial].bearing_id}", f"/machines/{fitted[serial].machine_id}"
    page = world.browser_of(who).get(dice.choice([bearing, machine, f"{bearing}/log"]))
    places[page.url] = said | {serial: page.text_of("section.standing h2").lower()}
    for place, shown in places.items():
        for each in fitted:
            both = said[each], shown.get(each)
            agrees = both[0] == both[1] or (world.alarms.is_waiting and "good" not in both)
            assert agrees, f"{each} is {both[0]}, but {both[1]} by {place}"
    good = {it for it in fitted if said[it] == "good"}
    filtered = lists.search_bearings(ctx, lists.BearingFilter(standing=Standing.GOOD)).items
    assert {it.summary.serial for it in filtered} & fitted.keys() == good
    good_machines = {it.machine.id for it in lists.search_machines(ctx, standing=Standing.GOOD).items}
    assert overview.overview(ctx).machines["good"] == len(good_machines)
    assert all(it.machine_id not in good_machines for serial, it in fitted.items() if serial not in good)
    assert world.browser_of(who).get(dice.choice(["/", "/due", "/machines", "/findings"])).status == 200
    return world.do("looks everywhere", who, lambda _: None)


def check_passes(world):
    assert audit.check(world.ctx).problems == []
