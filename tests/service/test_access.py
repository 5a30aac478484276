"""Who gets in, the limits, and what an operator sees."""

import gzip
import hashlib
import json
import signal
import socket
import ssl
import subprocess
import time

import jwt
import pytest
from harness import depots, eventually, run


@pytest.mark.threads
def test_keys_are_hashed_and_reloaded(launch, tmp_path):
    keys = tmp_path / "keys"
    first = run("key", "planning", "--keys", keys).stdout.strip()
    assert first not in keys.read_text() and keys.stat().st_mode & 0o077 == 0
    daemon = launch("--keys", keys)
    assert daemon.get("/healthz").status == 200
    for header in ("", "Bearer wrong", f"Basic {first}", f"Bearer {keys.read_text().split()[1]}"):
        assert daemon.post("/v1/jobs", depots(), {"Authorization": header}).status == 401
    daemon.key = first
    address = daemon.submit(depots())

    keys.write_text("not a key\n")
    daemon.process.send_signal(signal.SIGHUP)
    eventually(lambda: daemon.log("keys_kept"))
    assert daemon.get(address).status == 200
    keys.write_text("\ufeff# rotated\r\n\r\n")
    second = run("key", "planning", "--keys", keys).stdout.strip()
    daemon.process.send_signal(signal.SIGHUP)
    eventually(lambda: daemon.log("keys_reloaded"))
    assert daemon.get(address).status == 401
    daemon.key = second
    assert daemon.get(address).status == 200
    assert first not in daemon.log_text() and second not in daemon.log_text()


def test_listening_widely_needs_keys_or_a_flag(tmp_path):
    done = run("serve", "--listen", "0.0.0.0:0", "--data", tmp_path / "data")
    assert done.returncode == 2 and "--allow-anonymous" in done.stderr
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    "headers, status",
    [
        ({"Origin": "https://elsewhere.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Host": "rebound.example", "Origin": "http://rebound.example"}, 403),
        ({"Host": "localhost.elsewhere.example"}, 403),
        ({"Host": "localhost:9", "Origin": "http://localhost:9"}, 200),
        ({"Host": "[::1]:9"}, 200),
        ({"Host": "Solver.example:443"}, 200),
    ],
)
def test_without_keys_foreign_pages_stay_out(launch, headers, status):
    daemon = launch(environment={"ROBUSTD_ALLOWED_HOSTS": "a.example, solver.example"})
    assert daemon.post("/v1/jobs?wait=60", depots(), headers).status == status
    assert daemon.get("/v1/jobs", headers).status == status


def test_tls(launch, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    daemon = launch("--tls-cert", certificate, "--tls-key", key)
    daemon.tls = ssl.create_default_context(cafile=certificate)
    assert daemon.post("/v1/jobs?wait=60", depots()).json["state"] == "succeeded"
    done = run(
        "serve", "--listen", "127.0.0.1:0", "--data", tmp_path / "d", "--tls-cert", key, "--tls-key", key
    )
    assert done.returncode == 1 and "PEM certificate" in done.stderr


def test_receipts(daemon, tmp_path):
    address = daemon.submit(depots())
    daemon.wait(address)
    files = {part: tmp_path / part for part in ("input", "result", "receipt", "jwks")}
    for part, path in files.items():
        path.write_bytes(daemon.get("/.well-known/jwks.json" if part == "jwks" else f"{address}/{part}").body)
    token = files["receipt"].read_text()
    key = jwt.PyJWKSet.from_json(files["jwks"].read_text())[jwt.get_unverified_header(token)["kid"]]
    assert jwt.decode(token, key.key, algorithms=["EdDSA"]) == {
        "id": address.split("/")[-1],
        "bound": 4.5,
        "input_sha256": hashlib.sha256(files["input"].read_bytes()).hexdigest(),
        "result_sha256": hashlib.sha256(files["result"].read_bytes()).hexdigest(),
    }
    command = (
        "verify",
        files["input"],
        files["result"],
        "--receipt",
        files["receipt"],
        "--jwks",
        files["jwks"],
    )
    assert run(*command).returncode == 0
    for part, tamper in [
        ("input", b" ".__add__),
        ("result", b" ".__add__),
        ("receipt", lambda text: b"f" + text[1:]),
    ]:
        genuine = files[part].read_bytes()
        files[part].write_bytes(tamper(genuine))
        done = run(*command)
        assert done.returncode == 1 and "FAILED receipt" in done.stdout
        files[part].write_bytes(genuine)


def test_limits_on_bodies(launch):
    daemon = launch("--max-body", "2MiB", "--max-parse-memory", "12MiB", "--max-time-limit", "10s")
    large = json.dumps(depots()).encode().ljust(3 << 20)
    for body, headers in [
        (large, {}),
        (iter([large]), {}),
        (gzip.compress(large), {"Content-Encoding": "gzip"}),
    ]:
        reply = daemon.post("/v1/jobs", body, headers)
        assert reply.status == 413 and "2097152 bytes" in reply.json["detail"]
    assert daemon.post("/v1/jobs", b"", {"Content-Length": str(1 << 40)}).status == 413
    assert daemon.post("/v1/jobs", b"[" + b"{}," * 600_000 + b"{}]").status == 413
    assert "nested" in daemon.post("/v1/jobs", b"[" * 100_000).json["detail"]
    for elements, status in ((10_000_000, 413), (500_000_000, 422)):
        job = {"problem": {"type": "set_cover", "elements": elements, "sets": [], "costs": []}}
        assert daemon.post("/v1/jobs", job).status == status
    assert daemon.post("/v1/jobs", depots(time_limit=11)).json["pointer"] == "/options/time_limit"
    assert daemon.post("/v1/jobs?wait=60", depots()).status == 200


@pytest.mark.parametrize(
    "opening", [b"", b"GET / HTTP/1.1\r\nX: ", b"POST /v1/jobs HTTP/1.1\r\nContent-Length: 9999\r\n\r\n"]
)
def test_slow_and_idle_clients_are_dropped(launch, opening):
    daemon = launch("--idle-timeout", "0.5")
    with (
        socket.create_connection(("127.0.0.1", daemon.port), timeout=30) as client,
        pytest.raises(ConnectionError),
    ):
        client.sendall(opening)
        assert opening or client.recv(1) == b""
        for _ in range(300):
            client.sendall(b" ")
            time.sleep(0.1)


def test_a_waiting_client_is_not_idle(launch):
    daemon = launch("--idle-timeout", "0.5", "--workers", 0)
    assert daemon.post("/v1/jobs?wait=1.5", depots()).status == 202


def test_too_many_connections_are_told_so(launch):
    daemon = launch("--max-connections", 3)
    held = [socket.create_connection(("127.0.0.1", daemon.port)) for _ in range(3)]
    assert "too many connections" in daemon.get("/v1/jobs").json["detail"]
    for client in held:
        client.close()
    eventually(lambda: daemon.get("/v1/jobs").status == 200)


def test_metrics_and_logs(launch):
    daemon = launch("--workers", 1)
    job = {**depots(), "name": "secret plan"}
    address = daemon.submit(job)
    daemon.wait(address)
    daemon.post("/v1/jobs", {"secret field": 1})
    daemon.get("/v1/jobs/secret%0Aline?secret=1")
    daemon.start_endless()
    daemon.submit(job)
    lines = daemon.get("/metrics").body.decode().splitlines()
    metrics = dict(line.removeprefix("robustd_").split() for line in lines if not line.startswith("#"))
    assert (metrics["queue_depth"], metrics["jobs_running"], metrics["jobs_submitted_total"]) == (
        "1",
        "1",
        "3",
    )
    assert (
        metrics['jobs_finished_total{outcome="optimal"}'] == metrics['http_requests_total{code="422"}'] == "1"
    )
    assert metrics["solve_seconds_count"] == metrics['queue_wait_seconds_bucket{le="+Inf"}'] == "1"
    assert run("health", "--listen", f"127.0.0.1:{daemon.port}").returncode == 0
    daemon.stop()
    # Another test's daemon may take a port that is given up, so this one is held, with nobody listening.
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert run("health", "--listen", f"127.0.0.1:{deaf.getsockname()[1]}").returncode == 1
    assert all(json.loads(line)["time"] for line in daemon.log_text().splitlines())
    assert "secret" not in daemon.log_text()
    assert {"route": "/v1/jobs", "status": 202, "job": address.split("/")[-1]}.items() <= daemon.log(
        "request"
    )[0].items()
