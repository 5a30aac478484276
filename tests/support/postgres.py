"""A real PostgreSQL of our own, on a socket in a temporary folder."""

import contextlib
import copy
import os
import shutil
import subprocess
import tempfile
import uuid
from pathlib import Path

from processes import children


class Postgres:
    def __init__(self):
        self.tools = max(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: int(path.parent.name))
        self.user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        self.folder = self._new_folder()
        self.tool(
            "initdb",
            "--no-sync",
            "--auth=trust",
            "--username=tests",
            "--encoding=UTF8",
            "--no-locale",
            "data",
        )
        self.start()

    def _new_folder(self):
        folder = Path(tempfile.mkdtemp(prefix="robustd-postgres-"))
        if self.user:
            shutil.chown(folder, self.user)
        return folder

    def tool(self, name, *arguments):
        command = [self.tools / name, *arguments]
        done = subprocess.run(command, cwd=self.folder, user=self.user, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self):
        options = f"-c listen_addresses='' -c unix_socket_directories={self.folder}"
        self.tool("pg_ctl", "start", "--wait", "--pgdata=data", "--log=log", "--options", options)

    def crash(self):
        self.tool("pg_ctl", "stop", "--wait", "--pgdata=data", "--mode=immediate")

    def demote(self):
        """As a switchover does, without closing a connection."""
        self.sql(self.url("postgres"), "ALTER SYSTEM SET default_transaction_read_only = on")
        self.tool("pg_ctl", "reload", "--pgdata=data")

    def standby(self):
        """A second server, which follows this one."""
        other = copy.copy(self)
        other.folder = self._new_folder()
        other.tool(
            "pg_basebackup",
            f"--host={self.folder}",
            "--username=tests",
            "--pgdata=data",
            "--no-sync",
            "--checkpoint=fast",
            "--write-recovery-conf",
        )
        other.start()
        return other

    def signal_all(self, number):
        master = int((self.folder / "data" / "postmaster.pid").read_text().split()[0])
        os.kill(master, number)
        for process in children(master):
            with contextlib.suppress(ProcessLookupError):
                os.kill(process, number)

    def url(self, database):
        return f"postgresql:///{database}?host={self.folder}&user=tests"

    def sql(self, url, statement):
        return self.tool(
            "psql", "--no-psqlrc", "--tuples-only", "--no-align", "--command", statement, url
        ).strip()

    @contextlib.contextmanager
    def session(self, url, statement):
        """A psql that has run the statement, and stays connected."""
        command = [self.tools / "psql", "--no-psqlrc", "--quiet", "--tuples-only", "--no-align", url]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as psql:
            print(f"{statement}; SELECT 1;", file=psql.stdin, flush=True)
            assert psql.stdout.readline() == "1\n"
            yield psql

    def new_database(self, options=""):
        name = f"d{uuid.uuid4().hex}"
        self.sql(self.url("postgres"), f"CREATE DATABASE {name} {options}")
        return self.url(name)

    def close(self):
        self.crash()
        shutil.rmtree(self.folder)
