from io import BytesIO

from tests.support.feeds import SECRET, machine, page


def press(shown, words):
    form = next(each for each in shown.soup.select("main form") if each.button.get_text().startswith(words))
    return shown.visitor.post(form["action"], {it["name"]: it["value"] for it in form.select("input")})


def test_an_admin_sets_up_a_feed_and_managers_see_it_fail(yard, sign_in, vendor):
    admin = sign_in("admin")
    form = admin.get("/settings").click("Telematics").click("Set up a feed")
    form = form.submit(name="Exampleco", address="http://feed.example", sign_in="bearer", token=SECRET)
    assert ("https://" in form.problems, "Zq9" in form.response.text) == (True, False)
    shown = press(form.submit(address=f"{vendor.origin}/aemp", token=SECRET), "Test")
    assert "the equipment ID is its name" in shown.text
    shown = press(press(shown, "Confirm"), "Poll now")
    assert "Working" in shown.text
    assert "Telematics: Exampleco" in admin.machine("CR-1").text
    assert "Zq9" not in shown.click("Edit").response.text + admin.get("/settings/changes").response.text

    vendor.gives(page(machine("CR-2")))
    assert "Working" not in press(shown, "Poll now").text
    manager, technician = sign_in("manager"), sign_in("technician")
    missing = manager.get("/")
    assert "It has not listed CR-1 since" in missing.text
    assert "Working" in press(missing.click("Exampleco"), "Stop expecting").text
    vendor.gives(page(machine()))
    shown = press(press(shown, "Poll now"), "Confirm")

    vendor.gives((500, {}, b""))
    assert "HTTP 500" in press(shown, "Poll now").text
    assert all("HTTP 500" in manager.get(url).text for url in ("/", "/settings", shown.url))
    assert "HTTP 500" not in technician.get("/").text

    shown = press(press(shown, "Pause"), "Unlink")
    assert "0 confirmed, 2 not" in shown.text
    assert "No feed is set up" in shown.click("Edit").click("Remove").submit(sure="True").text


def test_a_manager_imports_a_snapshot_and_an_admin_confirms_its_machine(yard, sign_in):
    form = sign_in("manager").get("/settings/telematics").click("Import a snapshot")
    assert "not confirmed" in form.submit(files=(BytesIO(page(machine("Big crane"))), "fleet.json")).text
    shown = sign_in("admin").get("/settings/telematics").click("Saved snapshots").click("Choose a machine")
    assert "1 confirmed, 0 not" in press(shown, "Confirm").text
    assert yard.machine_view().meter.latest.hours == 2010
