"""A server on loopback that takes notices."""

import http.server
import json
import threading
import time
from dataclasses import dataclass
from email.message import Message


@dataclass
class Post:
    path: str
    headers: Message
    body: bytes
    at: float

    @property
    def record(self):
        return json.loads(self.body)


class Receiver(http.server.ThreadingHTTPServer):
    """Answers with `status`. While `open` is clear, it keeps the senders waiting."""

    request_queue_size = 256

    def __init__(self, status=204, headers=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.status, self.headers, self.posts, self.open = status, headers or {}, [], threading.Event()
        self.open.set()
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def handle_error(self, *arguments):
        """Some tests kill the sender."""

    def __exit__(self, *arguments):
        self.open.set()
        self.shutdown()
        self.server_close()


class Handler(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        body, status = self.rfile.read(int(self.headers.get("Content-Length", 0))), self.server.status
        self.server.posts.append(Post(self.path, self.headers, body, time.monotonic()))
        self.server.open.wait()
        self.send_response(status)
        for name, value in self.server.headers.items():
            self.send_header(name, value)
        self.end_headers()

    do_GET = do_POST

    def log_message(self, *arguments):
        pass
