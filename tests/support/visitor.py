"""A small stand-in for a browser: it follows links and sends forms as they are on the page."""

from functools import cached_property

from bs4 import BeautifulSoup
from werkzeug.datastructures import MultiDict

PASSWORD = "a long enough password"


class Visitor:
    def __init__(self, app):
        self.client = app.test_client()

    def get(self, url):
        return Page(self, self.client.get(url, follow_redirects=True))

    def post(self, url, data):
        return Page(self, self.client.post(url, data=data, follow_redirects=True))

    def bearing(self, serial):
        return self.get(f"/bearings?q={serial}").click(serial)

    def machine(self, name):
        return self.get(f"/machines?q={name}").click(name)


class Page:
    def __init__(self, visitor, response):
        self.visitor, self.response, self.status = visitor, response, response.status_code
        self.url = response.request.full_path.rstrip("?")

    @cached_property
    def soup(self):
        return BeautifulSoup(self.response.text, "html.parser")

    def text_of(self, selector):
        return " ".join(" ".join(each.get_text() for each in self.soup.select(selector)).split())

    @property
    def text(self):
        return " ".join(self.soup.main.get_text().split()) if self.soup.main else ""

    @property
    def problems(self):
        return self.text_of("#problems li")

    def click(self, words):
        links = [
            it for it in self.soup.main.find_all("a") if " ".join(it.get_text().split()).startswith(words)
        ]
        assert links, f"No link “{words}” in: {self.text}"
        return self.visitor.get(links[0]["href"].partition("#")[0])

    def _controls(self):
        return [
            it for form in self.soup.find_all("form", "form") for it in form.find_all(attrs={"name": True})
        ]

    def values(self):
        values = MultiDict()
        for control in self._controls():
            if control.name == "select":
                values.add(control["name"], (control.select_one("[selected]") or control.option)["value"])
            elif control.name == "textarea":
                values.add(control["name"], control.get_text())
            elif control.get("type") not in ("checkbox", "radio") or control.has_attr("checked"):
                values.add(control["name"], control.get("value", ""))
        return values

    def option(self, words):
        return next(option["value"] for option in self.soup.select("option") if words in option.get_text())

    def submit(self, **typed):
        """None unticks a box."""
        values, names = self.values(), {control["name"] for control in self._controls()}
        for name, value in typed.items():
            assert name in names, f"No field {name}"
            values.setlist(name, [] if value is None else value if isinstance(value, list) else [value])
        return self.visitor.post(self.url, values)
