"""A job's end is posted to where its client asked: signed, at least once, and only where it may go."""

import base64
import contextlib
import sqlite3
import time
from datetime import datetime
from email.utils import formatdate
from urllib.parse import quote

import pytest
import robustd
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from harness import IS_SANITIZED, depots, endless, eventually, preloadable, run, validate
from receiver import Receiver

pytestmark = pytest.mark.waits


@pytest.fixture
def receiver():
    with Receiver() as server:
        yield server


def submit(daemon, url, job=None):
    reply = daemon.post(f"/v1/jobs?notify={quote(url, safe='')}", job or depots())
    assert reply.status == 202, reply.body
    return reply.headers["Location"]


def notice_once(daemon, address, **wanted):
    return eventually(
        lambda: (notice := daemon.get(address).json["notice"]).items() >= wanted.items() and notice
    )


@pytest.mark.threads
def test_a_notice_is_the_signed_record_without_its_result(launch, store, receiver):
    daemon = launch(*store, "--notify-allow", f"{receiver.url}/hooks")
    address = submit(daemon, f"{receiver.url}/hooks/a?token=s3cret&b=%20", {**depots(), "name": "Köln ✓"})
    notice = notice_once(daemon, address, state="delivered")
    assert (notice["attempts"], notice["error"], notice["next_attempt_at"]) == (1, None, None)
    [post], record = receiver.posts, daemon.get(address).json
    assert post.path == "/hooks/a?token=s3cret&b=%20" and "s3cret" not in daemon.log_text()
    validate(post.record, {"$ref": "#/components/schemas/Record"})
    assert {
        **post.record,
        "result": record["result"],
        "notice": notice,
    } == record and "result" not in post.record

    key = base64.urlsafe_b64decode(daemon.get("/.well-known/jwks.json").json["keys"][0]["x"] + "=")
    assert (
        daemon.get("/.well-known/jwks.json").json["keys"][0]["whpk"]
        == f"whpk_{base64.b64encode(key).decode()}"
    )
    version, signature = post.headers["webhook-signature"].split(",")
    signed = f"{post.headers['webhook-id']}.{post.headers['webhook-timestamp']}.".encode() + post.body
    Ed25519PublicKey.from_public_bytes(key).verify(base64.b64decode(signature, validate=True), signed)
    assert (version, post.headers["webhook-id"]) == ("v1a", record["id"])
    assert abs(int(post.headers["webhook-timestamp"]) - time.time()) < 300
    assert "notice" not in daemon.wait(daemon.submit(depots()))


def test_every_kind_of_end_is_told(launch, store, receiver):
    daemon = launch(*store, "--notify-allow", receiver.url, "--workers", 1, "--max-job-memory", "24MiB")
    large = {"problem": {"type": "selection", "choose": 5, "costs": [1] * 3_500_000}}
    failed, running, queued = (submit(daemon, receiver.url, job) for job in (large, endless(), endless()))
    eventually(lambda: daemon.state(running) != "queued")
    assert daemon.get(queued).json["notice"]["state"] == "waiting"
    for address in (queued, running):
        daemon.post(f"{address}/cancel")
    eventually(lambda: len(receiver.posts) == 3)
    told = {f"/v1/jobs/{post.record['id']}": post.record for post in receiver.posts}
    assert [told[each]["state"] for each in (failed, running, queued)] == ["failed", "cancelled", "cancelled"]
    assert "more memory" in told[failed]["error"]["detail"]


def test_a_refused_notice_comes_again_after_a_kill_and_outlasts_retention(launch, store, receiver):
    receiver.status = 500
    daemon = launch(*store, "--notify-allow", receiver.url, "--retention", "1s")
    address = submit(daemon, receiver.url)
    assert notice_once(daemon, address, error="the receiver answered 500")["state"] == "pending"
    daemon.kill()
    receiver.status = 200
    daemon.start()
    eventually(lambda: daemon.get(address).status == 404)
    first, last = receiver.posts[0], receiver.posts[-1]
    assert last.at - first.at >= 5 and last.headers["webhook-id"] == first.headers["webhook-id"]


@pytest.mark.slow
def test_a_notice_that_a_kill_cut_off_comes_again(launch, receiver):
    receiver.open.clear()
    daemon = launch("--notify-allow", receiver.url)
    address = submit(daemon, receiver.url)
    eventually(lambda: receiver.posts)
    daemon.kill()
    receiver.open.set()
    daemon.start()
    assert notice_once(daemon, address, state="delivered")["attempts"] == len(receiver.posts) == 2


def test_after_a_day_it_is_given_up_and_the_list_is_read_anew(launch, receiver):
    daemon = launch("--notify-allow", f"{receiver.url}/old", "--workers", 0)
    address = submit(daemon, f"{receiver.url}/old")
    daemon.stop()
    with contextlib.closing(sqlite3.connect(daemon.folder / "data" / "robustd.db")) as database, database:
        database.execute("UPDATE robustd_jobs SET state = 'cancelled', finished_at = submitted_at - 86400000")
    daemon.flags[1] = f"{receiver.url}/new"
    daemon.start()
    assert "none of the prefixes" in notice_once(daemon, address, state="failed")["error"]
    assert not receiver.posts


def seconds_until(moment):
    return datetime.fromisoformat(moment).timestamp() - time.time()


def test_a_receiver_that_is_gone_is_not_asked_again(launch, store, receiver):
    receiver.status = 410
    daemon = launch(*store, "--notify-allow", receiver.url)
    notice = notice_once(daemon, submit(daemon, receiver.url), error="the receiver answered 410")
    assert (notice["state"], notice["attempts"], notice["next_attempt_at"]) == ("failed", 1, None)


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_heeded(launch, receiver, as_date):
    receiver.status = 429
    receiver.headers["Retry-After"] = formatdate(time.time() + 7200, usegmt=True) if as_date else "7200"
    daemon = launch("--notify-allow", receiver.url)
    notice = notice_once(daemon, submit(daemon, receiver.url), error="the receiver answered 429")
    assert 6900 < seconds_until(notice["next_attempt_at"]) < 7210


def test_notices_that_fail_together_come_back_apart(launch, receiver):
    receiver.status, receiver.headers["Retry-After"] = 503, "600"
    receiver.open.clear()
    daemon = launch("--notify-allow", receiver.url)
    addresses = [submit(daemon, receiver.url) for _ in range(20)]
    eventually(lambda: len(receiver.posts) >= 20)
    receiver.open.set()
    notices = [notice_once(daemon, address, error="the receiver answered 503") for address in addresses]
    times = [seconds_until(notice["next_attempt_at"]) for notice in notices]
    assert max(times) - min(times) > 0.4


@pytest.mark.skipif(IS_SANITIZED, reason="a sanitizer takes the lookup that never ends for a leak")
def test_a_slow_name_lookup_holds_up_no_other_notice_and_no_shutdown(launch, receiver, tmp_path):
    preloading = {"LD_PRELOAD": preloadable("slow_lookup", tmp_path), "LOOKUP_BEGAN": str(tmp_path / "began")}
    daemon = launch("--notify-allow", f"{receiver.url},http://slow.test", environment=preloading)
    stuck = submit(daemon, "http://slow.test")
    eventually(lambda: (tmp_path / "began").exists() and daemon.get(stuck).json["notice"]["error"])
    notice_once(daemon, submit(daemon, receiver.url), state="delivered")
    (tmp_path / "began").unlink()
    submit(daemon, "http://slow.test")
    eventually((tmp_path / "began").exists)
    daemon.stop()


def test_redirects_are_not_followed(launch, receiver):
    with Receiver(307, {"Location": receiver.url}) as redirecting:
        daemon = launch("--notify-allow", f"{redirecting.url},{receiver.url}")
        notice_once(daemon, submit(daemon, redirecting.url), error="the receiver answered 307")
    assert not receiver.posts


@pytest.mark.threads
def test_a_slow_receiver_does_not_hold_up_others(launch, store, receiver):
    with Receiver() as slow:
        slow.open.clear()
        daemon = launch(*store, "--notify-allow", f"{slow.url} {receiver.url}", "--quiet")
        waiting = [submit(daemon, f"{slow.url}/{k}") for k in range(130)]
        daemon.wait(waiting[-1])
        notice_once(daemon, submit(daemon, receiver.url), state="delivered")
        assert daemon.get(waiting[-1]).json["notice"]["state"] == "pending"
        slow.open.set()
        eventually(lambda: len({post.path for post in slow.posts}) == len(waiting))


@pytest.mark.threads
def test_of_concurrent_daemons_one_posts_each_notice(launch, postgres, receiver):
    flags = ["--database", postgres.new_database(), "--notify-allow", receiver.url]
    daemons = [launch(*flags), launch(*flags)]
    for address in [submit(daemons[k % 2], receiver.url) for k in range(40)]:
        notice_once(daemons[0], address, state="delivered")
    assert len(receiver.posts) == len({post.record["id"] for post in receiver.posts}) == 40


def test_the_list_is_compared_on_the_parsed_url(launch):
    """With no worker no job ends, so nothing is sent."""
    daemon = launch("--workers", 0, "--notify-allow", "https://Hooks.invalid/robustd, http://127.0.0.1:9/in/")
    for url in [
        "https://hooks.invalid/robustd",
        "HTTPS://HOOKS.invalid:443/robustd/7?a=../b",
        "http://127.0.0.1:9/in/x",
    ]:
        submit(daemon, url)
    resolved = daemon.get(submit(daemon, "http://127.0.0.1:9/out/../in/./a")).json["notice"]["url"]
    assert resolved == "http://127.0.0.1:9/in/a"
    paths = [
        "",
        "/",
        "/robustd-old",
        "/Robustd",
        "/robustd/../x",
        "/robustd/..",
        "/robustd/%2e%2e/x",
        "/robustd/.%2E/x",
    ]
    paths += [
        "/robustd/..;/x",
        "/robustd/a%2f..%2f..",
        "/robustd/%252e%252e/",
        "/robustd/a\\..\\..",
        "?/robustd",
    ]
    paths += ["#/robustd", "/robustd/a b", "/robustd/\r\nHost: x", "/robustd/%00", "/robustd/" + "a" * 2000]
    hosts = [
        "hooks.invalid.other.invalid",
        "xhooks.invalid",
        "hooks.invalid:444",
        "hooks.invalid@other.invalid",
    ]
    hosts += [
        "user@hooks.invalid",
        ":pw@hooks.invalid",
        "@hooks.invalid",
        "other.invalid\\@hooks.invalid",
        "hооks.invalid",
    ]
    refused = [f"https://hooks.invalid{path}" for path in paths] + [
        f"https://{host}/robustd" for host in hosts
    ]
    refused += ["", "hooks.invalid/robustd", "http://hooks.invalid:443/robustd", "file:///robustd"]
    for url in [*refused, "http://127.0.0.1:90/in/", "http://127.0.0.1:9/in"]:
        reply = daemon.post(f"/v1/jobs?notify={quote(url, safe='')}", depots())
        assert reply.status == 422 and '"notify"' in reply.json["detail"], url
    assert len(daemon.get("/v1/jobs").json["jobs"]) == 4


def test_without_a_list_no_notice_is_taken(daemon):
    reply = daemon.post("/v1/jobs?notify=http://127.0.0.1:9/", depots())
    assert reply.status == 422 and "--notify-allow" in reply.json["detail"]


@pytest.mark.parametrize(
    "prefix", ["hooks.invalid", "ftp://hooks.invalid", "https://*.invalid", "https://a@b.invalid"]
)
def test_a_bad_prefix_stops_the_start(tmp_path, prefix):
    done = run("serve", "--listen", "127.0.0.1:0", "--data", tmp_path, "--notify-allow", prefix)
    assert done.returncode == 2 and f'--notify-allow has "{prefix}"' in done.stderr


def test_the_client_asks_for_a_notice(launch, receiver):
    client = robustd.Client(launch("--notify-allow", receiver.url).url)
    job_id = client.submit(depots()["problem"], notify=f"{receiver.url}/?a=1&b=2")
    eventually(lambda: client.record(job_id)["notice"]["state"] == "delivered")
    assert [(post.path, post.record["id"]) for post in receiver.posts] == [("/?a=1&b=2", job_id)]
