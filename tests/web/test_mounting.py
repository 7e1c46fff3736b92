from dataclasses import replace

import pytest
from bs4 import BeautifulSoup

from tests.support.visitor import PASSWORD
from tracker.core.config import Config
from tracker.web.app import build_app


@pytest.mark.parametrize(("base", "proxy_strips"), [("/tools/slew", True), ("/tools/slew/", False)])
def test_every_link_works_under_a_sub_path(fleet, sign_in, base, proxy_strips):
    email = sign_in("admin").email
    config = Config(data=fleet.config.data, base_url=f"http://localhost{base}")
    app = build_app(replace(fleet, config=config))
    mounted = app.wsgi_app

    def proxy(environ, start_response):
        assert environ["PATH_INFO"].startswith("/tools/slew/")
        path = environ["PATH_INFO"].removeprefix("/tools/slew" if proxy_strips else "")
        return mounted(environ | {"PATH_INFO": path}, start_response)

    app.wsgi_app = proxy
    client = app.test_client()
    login = client.get("/tools/slew/due", follow_redirects=True)
    token = BeautifulSoup(login.text, "html.parser").select_one("[name=csrf_token]")["value"]
    data = {"csrf_token": token, "email": email, "password": PASSWORD}
    assert client.post(login.request.full_path, data=data).location == "/tools/slew/due"

    waiting, kinds = ["/tools/slew/"], set()
    while waiting:
        url = waiting.pop()
        assert url.startswith("/tools/slew/")
        path = url.partition("?")[0].partition("#")[0]
        kind = tuple(part for part in path.split("/") if not (part.isdigit() or len(part) == 36))
        if kind in kinds:
            continue
        kinds.add(kind)
        response = client.get(url)
        assert response.status_code in (200, 405), url
        if response.mimetype == "text/html":
            soup = BeautifulSoup(response.text, "html.parser")
            links = [
                tag[name]
                for name in ("href", "src", "action", "data-suggest")
                for tag in soup.select(f"[{name}]")
            ]
            waiting += [link for link in links if not link.startswith(("#", "?"))]
    assert len(kinds) > 35
