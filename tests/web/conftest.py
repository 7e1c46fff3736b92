import pytest

from schemas.accounts import Access, NewPassword
from tests.support.visitor import PASSWORD, Visitor
from tracker.core.context import NOBODY
from tracker.queries.people import list_people, site_ids_named
from tracker.services.accounts import users
from tracker.web.app import build_app


@pytest.fixture
def app(ctx):
    app = build_app(ctx.acting_as(NOBODY))
    app.testing = True
    return app


@pytest.fixture
def sign_in(app, ctx):
    def sign_in(role, *sites, qualified=False):
        email = f"{role}{len(list_people(ctx))}@example.com"
        site_ids = site_ids_named(ctx, list(sites))
        access = Access(email=email, name=f"The {role}", role=role, site_ids=site_ids, qualified=qualified)
        users.add_user(ctx, access, NewPassword(password=PASSWORD))
        visitor = Visitor(app)
        visitor.get("/login").submit(email=email, password=PASSWORD)
        visitor.email = email
        return visitor

    return sign_in


@pytest.fixture
def manager(fleet, sign_in):
    return sign_in("manager")


@pytest.fixture
def technician(fleet, sign_in):
    return sign_in("technician")
