"""A real installation in a folder of its own, driven through real processes.

It uses PostgreSQL when the tests do, in a new database on that same server.
"""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).resolve().parents[2]
SERVER_URL = os.environ.get("DATABASE_URL", "")
PATIENCE = 300


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return result


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _on_server(statement):
    import psycopg

    with psycopg.connect(SERVER_URL, autocommit=True) as connection:
        connection.execute(statement)


def _request(function, arguments):
    return json.dumps([f"{function.__module__}:{function.__name__}", arguments])


class Installation:
    def __init__(self, folder, *, postgres=bool(SERVER_URL), copy_of=None, patience=PATIENCE):
        self.folder, self.processes, self.patience = Path(folder), [], patience
        self.caller = None
        self.database = f"test_quyche_{secrets.token_hex(6)}" if postgres else ""
        ours = ("QUYCHE_", "DATABASE_URL", "PYTHONDONTWRITEBYTECODE")
        self.environment = {
            name: value for name, value in os.environ.items() if not name.startswith(ours)
        } | {
            "QUYCHE_DATA_DIR": str(self.folder),
            "QUYCHE_LANGUAGE": "en",
            "DJANGO_SETTINGS_MODULE": "config.settings",
        }
        if copy_of:
            shutil.copytree(copy_of.folder, self.folder)
        self.folder.mkdir(exist_ok=True)
        if postgres:
            _on_server(
                f"CREATE DATABASE {self.database} TEMPLATE {copy_of.database if copy_of else 'template0'}"
            )
            self.environment["DATABASE_URL"] = urlsplit(SERVER_URL)._replace(path=self.database).geturl()

    def close(self):
        for process in self.processes:
            process.kill()
            process.communicate()
        if self.database:
            _on_server(f"DROP DATABASE {self.database} WITH (FORCE)")

    def python(self, *arguments, **environment):
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=ROOT,
            env=self.environment | environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.processes.append(process)
        return process

    def finish(self, process, status=0):
        """What it printed on standard output, or on both streams if it was to fail."""
        out, errors = process.communicate(timeout=self.patience)
        self.processes.remove(process)
        assert process.returncode == status, f"Exit {process.returncode}\n{out}\n{errors}"
        return out + errors if status else out

    def start(self, *arguments, **environment):
        return self.python("manage.py", *arguments, **environment)

    def run(self, *arguments, status=0, **environment):
        return self.finish(self.start(*arguments, **environment), status)

    def begin(self, function, **arguments):
        """Calls one of the tests' functions in a new process of this installation."""
        return self.python("-m", "tests.operations.child", _request(function, arguments))

    def result(self, process):
        return json.loads(self.finish(process))

    def call(self, function, **arguments):
        """The same, in one process that stays for the next call: starting takes longer than most of them."""
        self.caller = self.caller or self.python("-m", "tests.operations.child")
        print(_request(function, arguments), file=self.caller.stdin, flush=True)
        answer = self.caller.stdout.readline()
        assert answer, self.caller.stderr.read()
        return json.loads(answer)

    def serve(self, *arguments, command="serve", **environment):
        """The process and its port, once it listens."""
        port = free_port()
        process = self.start(command, "--port", port, *arguments, **environment)
        assert any("Ctrl+C" in line for line in process.stdout), process.stderr.read()
        return process, port
