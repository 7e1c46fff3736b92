import re
import shutil
import ssl
import subprocess
from urllib.request import HTTPSHandler, ProxyHandler, build_opener

import pytest
from click.testing import CliRunner

from tests.support.server import serving
from tracker.cli import main

pytestmark = pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificates")


def certify(folder, name, *protection):
    certificate, key = str(folder / f"{name}.crt"), str(folder / f"{name}.key")
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=Slewtrack"
    where = "-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key
    subprocess.run([*request.split(), *where, *(protection or ["-nodes"])], check=True, capture_output=True)
    return certificate, key


def test_with_a_certificate_it_serves_https_and_its_cookie_is_secure(tmp_path, monkeypatch):
    certificate, key = certify(tmp_path, "own")
    monkeypatch.setenv("SSL_CERT_FILE", certificate)
    with serving(tmp_path, "--certificate", certificate, "--key", key) as server:
        trusting = HTTPSHandler(context=ssl.create_default_context(cafile=certificate))
        with build_opener(ProxyHandler({}), trusting).open(f"{server.url}/login") as reply:
            assert re.search("Warning: an iPad will refuse .* lacks serverAuth", server.printed)
            assert server.url.startswith("https://")
            assert re.search(r"\bSecure\b", reply.headers["Set-Cookie"])


def test_a_certificate_that_cannot_be_used_is_refused_with_the_cause(tmp_path):
    (certificate, key), (_, other_key) = certify(tmp_path, "own"), certify(tmp_path, "other")
    locked, locked_key = certify(tmp_path, "locked", "-passout", "pass:invented")
    for files, cause in [
        ([certificate], "go together"),
        ([certificate, "--key", other_key], "is not the key of"),
        ([locked, "--key", locked_key], "is encrypted"),
        ([key, "--key", certificate], "in PEM form"),
    ]:
        result = CliRunner().invoke(main, ["serve", "--port", "0", "--certificate", *files])
        assert (result.exit_code != 0, cause in result.output) == (True, True), result.output
