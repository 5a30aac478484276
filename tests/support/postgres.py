"""A real PostgreSQL of our own, on a socket in a temporary folder."""

import os
import shutil
import subprocess
import tempfile
import uuid
from pathlib import Path


class Postgres:
    def __init__(self):
        self.tools = max(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: int(path.parent.name))
        self.folder = Path(tempfile.mkdtemp(prefix="robustd-postgres-"))
        self.user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        if self.user:
            shutil.chown(self.folder, self.user)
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

    def url(self, database):
        return f"postgresql:///{database}?host={self.folder}&user=tests"

    def sql(self, url, statement):
        return self.tool(
            "psql", "--no-psqlrc", "--tuples-only", "--no-align", "--command", statement, url
        ).strip()

    def new_database(self):
        name = f"d{uuid.uuid4().hex}"
        self.sql(self.url("postgres"), f"CREATE DATABASE {name}")
        return self.url(name)

    def close(self):
        self.crash()
        shutil.rmtree(self.folder)
