"""Stands between a daemon and the tests' PostgreSQL, on a socket of its own."""

import contextlib
import socket
import socketserver
import tempfile
import threading
from pathlib import Path

SOCKET = ".s.PGSQL.5432"


class Relay(socketserver.ThreadingUnixStreamServer):
    """It stops reading, for good, from the first connection that has sent it `most` bytes."""

    daemon_threads = True

    def __init__(self, postgres, most):
        self.temporary = tempfile.TemporaryDirectory()
        self.folder, self.target, self.most = Path(self.temporary.name), postgres.folder / SOCKET, most
        self.has_stalled, self.closing = threading.Event(), threading.Event()
        super().__init__(str(self.folder / SOCKET), None)
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def finish_request(self, request, client_address):
        with socket.socket(socket.AF_UNIX) as server, contextlib.suppress(OSError):
            server.connect(str(self.target))
            threading.Thread(target=self._answer, args=(server, request), daemon=True).start()
            sent = 0
            while data := request.recv(1 << 16):
                server.sendall(data)
                if (sent := sent + len(data)) > self.most and not self.has_stalled.is_set():
                    self.has_stalled.set()
                    server.shutdown(socket.SHUT_RDWR)
                    self.closing.wait()

    def _answer(self, server, client):
        with contextlib.suppress(OSError):
            while data := server.recv(1 << 16):
                client.sendall(data)

    def close(self):
        self.closing.set()
        self.shutdown()
        self.server_close()
        self.temporary.cleanup()
