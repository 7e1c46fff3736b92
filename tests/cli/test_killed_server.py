import socket
import time
from urllib.parse import urlsplit

from tests.support.server import serving


def test_a_killed_server_leaves_no_worker_on_its_port(tmp_path):
    with serving(tmp_path) as server:
        server.process.kill()
        for _ in range(300):
            with socket.socket() as probe:
                if is_free := probe.connect_ex(("127.0.0.1", urlsplit(server.url).port)):
                    break
            time.sleep(0.1)
    assert is_free
