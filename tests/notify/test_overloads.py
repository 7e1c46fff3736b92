def test_an_overload_is_told_once_however_often_it_is_entered(ring, post, tick):
    ring.add_user("manager")
    for who in "Day shift", "Night shift":
        ring.import_csv(f"machine,date,event,note\nCR-1,{ring.today},overload,{who}")
        tick()
    (alert,) = post.to("manager", "Alert")
    assert "Overload or shock load" in alert.text
