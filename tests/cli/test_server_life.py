import contextlib
import http.client
import json
import os
import resource
import shutil
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from prometheus_client.parser import text_string_to_metric_families

from served import Server, point, printed_by, response_on
from support import SHOP, SHOP_COLUMNS, refusal, rwne, rwne_json, wait_for

QUESTION = "/v1/recommend?node=1017&why=true&show=title&where=price<9"


@pytest.fixture(scope="module")
def next_run(tmp_path_factory, shop_run):
    run = tmp_path_factory.mktemp("next") / "run"
    rwne("update", shop_run, SHOP / "next-day.csv", "--out", run)
    return run


def metrics(server):
    families = text_string_to_metric_families(server.send("/metrics").body.decode())
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


def test_the_token(shop_run):
    token = "s3cret-Token"
    with Server(shop_run, token=token) as server:
        for path in (
            QUESTION,
            "/v1/similar",
            "/v1/vector",
            "/v1/nodes",
            "/v1/model",
            "/metrics",
            "/openapi.json",
            "/x",
        ):
            refused = server.send(path, headers={})
            assert (refused.status, refused.headers["WWW-Authenticate"]) == (401, "Bearer")
            assert server.send(path).status != 401
        for wrong in (
            token,
            f"Basic {token}",
            "Bearer ",
            f"Bearer {token[:-1]}",
            f"Bearer {token * 2}",
            "Bearer x" + token[1:],
        ):
            assert server.send(QUESTION, headers={"Authorization": wrong}).status == 401
        assert server.send(f"{QUESTION}&token={token}", headers={}).status == 401
        assert server.send("/v1/recommend", json.dumps({"exclude": ["x"] * 100_000}), headers={}).status == 401
        assert server.send(QUESTION, headers={"Authorization": f"bearer {token}", "Host": "a.example"}).status == 200
        assert server.send("/healthz", headers={}).status == server.send("/", headers={}).status == 200
        assert server.get("/openapi.json")["security"] == [{"token": []}]
        assert token not in server.log + server.send("/metrics").body.decode() + server.send("/").body.decode()


def test_it_is_safe_by_default(shop_run):
    without = os.environ | {"RWNE_TOKEN": ""}
    assert "RWNE_TOKEN" in refusal("serve", shop_run, "--host", "0.0.0.0", env=without)
    assert "keep one" in refusal("serve", shop_run, "--no-token", env=os.environ | {"RWNE_TOKEN": "a"})
    assert "hunter" not in refusal("serve", shop_run, env=os.environ | {"RWNE_TOKEN": "hunter2\n"})
    with Server(shop_run) as server:
        assert "http://127.0.0.1:" in server.log
        for host, status in (("localhost:80", 200), ("[::1]:80", 200), ("rebound.example:8080", 403)):
            assert server.send(QUESTION, headers={"Host": host}).status == status
        assert f"127.0.0.1:{server.port} is in use" in refusal("serve", shop_run, "--port", server.port, env=without)
    with Server(shop_run, "--no-token") as server:
        assert server.send(QUESTION, headers={"Host": "proxy.example"}).status == 200


def test_twenty_reloads_under_load_fail_no_request(tmp_path, shop_run, next_run):
    flags = ["1017", "--why", "--show=title", "--where=price<9"]
    expected = {printed_by("recommend", run, *flags) for run in (shop_run, next_run)}
    link, done = tmp_path / "current", threading.Event()
    point(link, shop_run)

    def keep_asking(port):
        seen = set()
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as client:
            while not done.is_set():
                client.request("GET", QUESTION)
                seen.add(client.getresponse().read())
        return seen

    with Server(link, "--threads", 3) as server, ThreadPoolExecutor(4) as pool:
        clients = [pool.submit(keep_asking, server.port) for _ in range(4)]
        try:
            for run in [next_run, shop_run] * 10:
                point(link, run)
                assert server.reload().startswith(f"reloaded {run}")
                assert server.get("/v1/model")["run"] == str(run)
        finally:
            done.set()
        assert set().union(*(client.result() for client in clients)) == expected and len(expected) == 2
        assert metrics(server)["rwne_reloads_total",] == 20


def flip_a_byte(path):
    with path.open("r+b") as file:
        file.seek(100)
        byte = file.read(1)[0]
        file.seek(100)
        file.write(bytes([byte ^ 1]))


def test_a_damaged_run_leaves_the_old_one_answering(tmp_path, shop_run):
    """The damage is done in place, to the very files that the server opened."""
    run = shutil.copytree(shop_run, tmp_path / "run")
    with Server(run) as server:
        before = server.send(QUESTION).body
        for name in ("vectors.map", "graph.map", "nodes.map"):
            for damage in (flip_a_byte, lambda path: os.truncate(path, 10), os.remove):
                damage(run / name)
                outcome = server.reload()
                assert outcome.startswith("cannot reload") and name in outcome
                assert server.send(QUESTION).body == before
                shutil.copy(shop_run / name, run)
        (run / "run.json").write_text("{")
        assert "run.json" in server.reload()
        shutil.rmtree(run)
        assert "cannot reload" in server.reload() and server.send(QUESTION).body == before
        shutil.copytree(shop_run, run)
        assert server.reload().startswith("reloaded")
        assert metrics(server)["rwne_failed_reloads_total",] == 11
    flip_a_byte(run / "vectors.map")
    assert "vectors.map is damaged" in refusal("serve", run, "--port", 0)


def test_a_reload_reads_the_node_tables_again(tmp_path, shop_run):
    stock = tmp_path / "stock.csv"
    stock.write_text("product,left\nP101,3\nP102,0\n")
    with Server(shop_run, "--nodes", stock) as server:

        def offered():
            return [a["name"] for a in server.get("/v1/recommend", like="P103", where="left > 0")["recommended"]]

        assert offered() == ["P101"]
        stock.write_text("product,left\nP101,0\nP102,5\n")
        server.reload()
        assert offered() == ["P102"]


def refuses_connections(server):
    try:
        server.connect().close()
    except ConnectionError:
        return True
    return False


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_a_stop_finishes_the_requests_in_hand(shop_run, stop):
    with Server(shop_run) as server, server.connect() as idle, server.connect() as slow, server.connect() as busy:
        body = json.dumps({"node": ["1017"] * 100}).encode()
        request = b"POST /v1/recommend HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)
        busy.sendall(request)
        slow.sendall(request[:-5])
        server.process.send_signal(stop)
        wait_for(lambda: refuses_connections(server))
        assert idle.recv(1) == b""
        slow.sendall(request[-5:])
        for connection in (slow, busy):
            assert len(json.loads(response_on(connection).body)["results"]) == 100
        assert server.process.wait(60) == 0


def test_idle_and_slow_clients_hold_up_nobody(shop_run):
    """A server that waited for any of them would have closed it by the end."""
    with Server(shop_run, "--threads", 1) as server, contextlib.ExitStack() as stack:
        waiting = [stack.enter_context(server.connect()) for _ in range(400)]
        for connection in waiting[200:]:
            connection.sendall(b"GET /healthz HT")
        assert server.get("/v1/recommend", node=1017)["recommended"]
        for number, connection in enumerate(waiting):
            connection.sendall(b"GET /healthz HT" * (number < 200) + b"TP/1.1\r\nHost: localhost\r\n\r\n")
        assert {response_on(connection).status for connection in waiting} == {200}


def test_more_connections_than_files_do_not_stop_it(shop_run):
    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (100, 100))

    with Server(shop_run, preexec_fn=few_files) as server, contextlib.ExitStack() as stack:
        waiting = [stack.enter_context(server.connect()) for _ in range(150)]
        assert server.send(QUESTION).status == 200 and waiting[0].recv(1) == b""
        assert server.reload().startswith("reloaded")


def test_oversized_and_malformed_requests_are_refused(shop_run):
    post = b"POST /v1/recommend HTTP/1.1\r\nHost: localhost\r\n"
    cases = [
        (413, b"GET /healthz?" + b"x" * 20_000 + b" HTTP/1.1\r\n\r\n"),
        (413, b"GET /healthz HTTP/1.1\r\n" + b"A: b\r\n" * 100_000 + b"\r\n"),
        (413, post + b"Content-Length: 1048577\r\n\r\n"),
        (413, post + b"Content-Length: 5000000\r\n\r\n" + b"x" * 5_000_000),
        (413, post + b"Transfer-Encoding: chunked\r\n\r\n" + (b"ffff\r\n" + b"x" * 0xFFFF + b"\r\n") * 20),
        (400, post + b"Content-Length: -1\r\n\r\n"),
        (400, post + b"Content-Length: 2\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n"),
        (400, post + b"Transfer-Encoding: gzip\r\n\r\n"),
        (400, post + b"Transfer-Encoding: chunked\r\n\r\nzz\r\n\r\n"),
        (400, post + b"Content-Length: 10\r\n\r\n{}"),
        (400, b"\x16\x03\x01\x02\x00\x01\x00"),
        (400, b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"),
        (400, b"GET /healthz HTTP/1.1\r\nno colon\r\n\r\n"),
    ]
    with Server(shop_run) as server:
        for status, request in cases:
            with server.connect() as connection:
                connection.sendall(request)
                connection.shutdown(socket.SHUT_WR)
                response = response_on(connection)
            assert response.status == status and json.loads(response.body)["error"], request[:80]
            assert server.send(QUESTION).status == 200


def test_metrics_count_requests_under_few_labels(shop_run):
    with Server(shop_run) as server:
        for number in range(30):
            server.send(f"/made-up/{number}", method=f"M{number}")
            server.send(f"/v1/similar?node=P{101 + number % 3 * 500}")
        found = metrics(server)
    counts = {key[1:]: value for key, value in found.items() if key[0] == "rwne_requests_total"}
    assert counts == {("other", "404"): 30, ("/v1/similar", "200"): 10, ("/v1/similar", "404"): 20}
    buckets = [
        value for key, value in found.items() if key[:2] == ("rwne_request_duration_seconds_bucket", "/v1/similar")
    ]
    assert buckets == sorted(buckets) and buckets[-2:] == [30, 30]
    assert found["rwne_request_duration_seconds_sum", "/v1/similar"] > 0
    assert found["rwne_nodes",] == rwne_json("inspect", SHOP / "orders.csv", *SHOP_COLUMNS)["nodes"]


def test_metrics_count_answers_that_fall_short(shop_run):
    with Server(shop_run) as server:
        server.post("/v1/recommend", node=["1017", "nobody", "1002"], only=["P101", "P102"])
        server.get("/v1/similar", 404, node="nobody")
        server.get("/v1/recommend", like=["gone", "sold"])
        server.get("/v1/recommend", like=["gone", "P101"])
        counts = metrics(server)
    names = ("lists", "short_lists", "popular_fallbacks", "unknown_nodes", "unknown_items")
    assert [counts[f"rwne_{name}_total",] for name in names] == [4, 2, 1, 2, 3]


def test_the_host_of_an_absolute_target_is_the_one_that_counts(shop_run):
    with Server(shop_run) as server:
        assert server.send(f"http://localhost{QUESTION}", headers={"Host": "rebound.example"}).status == 200
        assert server.send(f"http://rebound.example{QUESTION}", headers={"Host": "localhost"}).status == 403
