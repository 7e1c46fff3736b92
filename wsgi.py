"""For any WSGI server: `wsgi:app`."""

from tracker.web.app import create_app

app = create_app()
