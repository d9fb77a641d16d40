import http.server
import threading
from dataclasses import dataclass, field

import pytest


@dataclass
class Site:
    """A stand-in for the LIBSVM site. `lengths` overrides a Content-Length; None leaves it out."""

    url: str = ""
    files: dict = field(default_factory=dict)
    lengths: dict = field(default_factory=dict)
    requests: list = field(default_factory=list)


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.delenv("SVRSQP_DATA", raising=False)
    site = Site()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            name = self.path.removeprefix("/binary/")
            site.requests.append(name)
            if name not in site.files:
                self.send_error(404)
                return
            self.send_response(200)
            if (length := site.lengths.get(name, len(site.files[name]))) is not None:
                self.send_header("Content-Length", str(length))
            self.end_headers()
            self.wfile.write(site.files[name])

        def log_message(self, *_):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        site.url = f"http://127.0.0.1:{server.server_port}/binary"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield site
        server.shutdown()
        thread.join()
