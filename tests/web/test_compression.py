import gzip

GZIP = {"Accept-Encoding": "gzip, br"}


def test_a_page_is_compressed_to_a_length_that_varies(manager):
    replies = [manager.client.get("/bearings", headers=GZIP) for _ in range(8)]
    assert gzip.decompress(replies[0].data) == manager.client.get("/bearings").data
    assert "Accept-Encoding" in replies[0].vary
    assert len({reply.content_length for reply in replies}) > 1


def test_json_is_compressed(app):
    reply = app.test_client().get("/api/v1/openapi.json", headers=GZIP)
    assert gzip.decompress(reply.data).startswith(b"{")


def test_a_page_that_another_site_asked_for_is_not_compressed(manager):
    for origin in "cross-site", "same-site":
        assert not manager.client.get("/bearings", headers=GZIP | {"Sec-Fetch-Site": origin}).content_encoding


def test_a_secret_that_is_shown_once_is_not_compressed(app, manager):
    with manager.client.session_transaction() as session:
        session["shown_once"] = "token", "the secret"
    path = next(rule.rule for rule in app.url_map.iter_rules() if rule.rule.endswith("/tokens"))
    shown, after = (manager.client.get(path, headers=GZIP) for _ in range(2))
    assert ("the secret" in shown.text, after.content_encoding) == (True, "gzip")
