"""Work done on time, from stored records to the command."""

import json


def test_it_counts_a_period_by_task_and_site(yard, slewtrack):
    yard.on("2025-01-01").fit(meter=1000)
    yard.set_interval("regrease", "machine", every_h=200)
    yard.log("regrease", meter=1000)
    yard.on("2025-02-01").log("regrease", "bolt_check", meter=1190)
    yard.on("2025-03-01").log("regrease", meter=1400)
    # In its next machine the ring is greased every 100 h, which says nothing of the work before.
    yard.remove(1400)
    yard.add_machine(site=yard.add_site("South yard"))
    yard.refit(meter=0)
    yard.on("2025-03-05").log("regrease", meter=20)

    def counted(start, end, *site):
        items = json.loads(slewtrack("compliance", "--from", start, "--to", end, *site, "--json").stdout)
        return {it["task"]: (it["done"], it["on_time"], it["overdue_at_end"]) for it in items}

    assert counted("2025-01-01", "2025-02-28") == {
        "regrease": (2, 2, 0),
        "bolt_check": (1, 0, 0),
        "inspection": (0, 0, 0),
        "clearance": (0, 0, 1),
    }
    assert counted("2025-01-01", "2025-03-05")["regrease"] == (4, 2, 0)
    assert counted("2025-01-01", "2025-03-05", "--site", "north yard")["regrease"] == (3, 2, 0)
    assert counted("2025-04-01", "2025-07-01")["regrease"] == (0, 0, 1)
    assert (
        "ends before it begins"
        in slewtrack("compliance", "--from", "2025-02-01", "--to", "2025-01-01").stderr
    )
    assert (
        slewtrack("compliance", "--from", "2025-01-01", "--to", "2025-02-01", "--site", "West").exit_code == 1
    )
