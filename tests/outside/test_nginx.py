"""deploy/nginx.conf and deploy/respell.toml, in front of a real server and a real browser."""

import http.client
import json
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from conftest import PRODUCTS, ROOT, admin_token, eventually, get, respell, serving
from playwright.sync_api import Page, expect

PAGE, ADMIN = "page-012345678901", "admin-01234567890"
TOKENS = {"RESPELL_TOKENS": f"page {PAGE}; admin {ADMIN}"}
SHOP = f"""<!doctype html><link rel="icon" href="data:,"><form><input name="q"></form>
<script src="/respell/respell.js" data-token="{PAGE}" data-record></script>"""


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def nginx(site: str, port: int) -> Iterator[None]:
    here = Path.cwd()
    folders = "".join(f"{kind}_temp_path {here};" for kind in ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"])
    Path("nginx.conf").write_text(
        f"daemon off; master_process off; pid {here}/nginx.pid; events {{}}\n"
        f"http {{ {folders} root {here}; access_log {here}/access.log; error_log {here}/error.log info;\n{site}\n}}"
    )
    with subprocess.Popen(["nginx", "-e", "stderr", "-p", here, "-c", here / "nginx.conf"]) as proxy:
        try:
            eventually(lambda: proxy.poll() is not None or is_listening(port))
            assert proxy.poll() is None
            yield
        finally:
            proxy.terminate()


def site(port: int, upstream_port: str) -> str:
    """The shipped file, with what sites usually have beside it."""
    usual = r"location ~* \.js$ { expires 1d; } error_page 502 /50x.html;"
    shipped = (ROOT / "deploy/nginx.conf").read_text()
    return shipped.replace("50052", upstream_port).replace("listen 80;", f"listen 127.0.0.1:{port}; {usual}")


@contextmanager
def deployed(variables: dict[str, str]) -> Iterator[tuple[int, str]]:
    """The shipped files, on free ports. It gives the site's port, and the URL that admins use."""
    port, public = free_port(), str(free_port())
    settings = (ROOT / "deploy/respell.toml").read_text().replace("/var/lib/respell/store", "respell-store")
    Path("respell.toml").write_text(settings.replace("50051", "0").replace("50052", public))
    respell("index", "--corpus", PRODUCTS)
    with (
        serving("serve", "--config", "respell.toml", env=variables) as url,
        nginx(site(port, public), port),
    ):
        yield port, url


def ask(port: int, line: str, body: str = "", source: str = "127.0.0.1", **headers: str) -> tuple[int, str]:
    connection = http.client.HTTPConnection("127.0.0.1", port, source_address=(source, 0))
    method, path = line.split()
    connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_with_no_tokens_visitors_get_suggestions_and_no_admin_route() -> None:
    with deployed({}) as (port, url):
        assert "garden hose" in ask(port, "GET /respell/v1/correct?query=gardn+hose")[1]
        for line in ["GET /respell/v1/insights", "GET /respell/metrics", "DELETE /respell/v1/documents?ids=107"]:
            status, answer = ask(port, line, host="localhost")
            assert status == 403 and "only the public routes" in answer
        assert "top" in get(f"{url}/v1/insights", admin_token())
        assert f"http://127.0.0.1:{port}/respell/v1/opensearch?" in ask(port, "GET /respell/opensearch.xml")[1]


def test_a_bare_proxy_pass_to_the_main_address_gets_no_admin_route() -> None:
    respell("index", "--corpus", PRODUCTS)
    port = free_port()
    with (
        serving("serve", "--listen", "127.0.0.1:0") as url,
        nginx(
            f"server {{ listen 127.0.0.1:{port}; proxy_http_version 1.1; location / {{ proxy_pass {url}; }} }}", port
        ),
    ):
        assert ask(port, "GET /v1/correct?query=gardn")[0] == 200
        for line in ["GET /v1/insights", "DELETE /v1/documents?ids=107", "POST /v1/searches"]:
            status, answer = ask(port, line)
            assert status == 401 and "admin-token" in answer
        assert ask(port, "GET /v1/insights", authorization=f"Bearer {admin_token()}")[0] == 200


def test_no_log_gets_a_keystroke_or_a_token_while_respell_is_down() -> None:
    port = free_port()
    with nginx(site(port, str(free_port())), port):
        status, answer = ask(port, f"GET /respell/v1/complete?text=gardn&token={PAGE}")
        assert status == 503 and json.loads(answer)["code"] == 14
        assert ask(port, "GET /absent")[0] == 404
    for log in [Path("access.log").read_text(), Path("error.log").read_text()]:
        assert "/absent" in log and "gardn" not in log and PAGE not in log


def test_visitors_behind_a_trusted_load_balancer_stay_apart() -> None:
    with deployed(TOKENS | {"RESPELL_TRUSTED_PROXY": "127.0.0.1,127.0.0.9"}) as (port, url):
        for hops in ["192.0.2.1", "192.0.2.2", "192.0.2.3, 192.0.2.2"]:
            headers = {"authorization": f"Bearer {PAGE}", "x_forwarded_for": hops}
            body = json.dumps({"searches": [{"query": "snow shovel"}]})
            assert ask(port, "POST /respell/v1/searches", body, "127.0.0.9", **headers)[0] == 200
        assert get(f"{url}/v1/indexes/default", ADMIN)["index"]["users"] == "2"


def test_each_address_is_one_person_whatever_it_claims() -> None:
    with deployed(TOKENS) as (port, url):
        for source, claimed in [(2, 1), (2, 2), (2, 3), (3, 1)]:
            body = json.dumps({"searches": [{"query": "snow shovel", "user": f"made-up-{claimed}"}]})
            headers = {"authorization": f"Bearer {PAGE}", "x_forwarded_for": f"192.0.2.{claimed}"}
            assert ask(port, "POST /respell/v1/searches", body, f"127.0.0.{source}", **headers)[0] == 200
        assert get(f"{url}/v1/indexes/default", ADMIN)["index"]["users"] == "2"


def test_the_element_completes_and_records_under_the_prefix(blank: Page) -> None:
    Path("index.html").write_text(SHOP)
    with deployed(TOKENS) as (port, url):
        blank.goto(f"http://127.0.0.1:{port}/")
        blank.get_by_role("combobox").fill("gardn ho")
        expect(blank.get_by_role("option").first).to_have_text("Garden hose")
        blank.get_by_role("option").first.click()
        expect(blank).to_have_url(f"http://127.0.0.1:{port}/?q=garden+hose")
        eventually(lambda: get(f"{url}/v1/indexes/default", ADMIN)["index"]["users"] == "1")
        assert blank.evaluate("localStorage.length") == 0
    log = Path("access.log").read_text()
    assert "GET / " in log and "gardn" not in log
