import mimetypes
import re

import pytest
from fastapi.testclient import TestClient

from envyless.web import form_routes, input_routes, result_routes, rule_routes
from envyless.web.app import create_app


@pytest.mark.parametrize(
    ("host", "code"),
    [
        ("127.0.0.1:8765", 200),
        ("localhost:9000", 200),
        ("other.test", 403),
        ("127.0.0.1.other.test", 403),
        ("localhost:8765@other.test", 403),
        ("", 403),
    ],
)
def test_only_local_names_are_answered(client, host, code):
    del client.headers["Origin"]
    assert client.get("/", headers={"Host": host}).status_code == code


@pytest.mark.parametrize("origin", ["http://other.test", "http://127.0.0.1:1", "null", None])
def test_a_form_from_elsewhere_is_refused(client, origin):
    del client.headers["Origin"]
    response = client.post("/try", headers={"Origin": origin} if origin else {})
    assert response.status_code == 403
    assert not client.app.state.store._workspaces


def test_every_route_is_guarded(client):
    parts = input_routes, form_routes, rule_routes, result_routes
    routes = [r for part in parts for r in part.router.routes]
    assert len(routes) > 25
    for route in routes:
        path, [method] = re.sub(r"\{.*?\}", "x", route.path), route.methods
        for header in ({"Host": "other.test"}, {"Origin": "http://other.test"}):
            assert client.request(method, path, headers=header).status_code == 403
        answer = client.request(method, path)
        assert answer.headers["Cache-Control"] == "no-store"
        if path.startswith("/work/"):
            assert answer.status_code == 404


@pytest.mark.parametrize("path", ["/", "/static/web.js", "/nothing"])
def test_every_answer_is_restricted_and_not_cached(client, path):
    headers = client.get(path).headers
    assert headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert headers["Cache-Control"] == "no-store"


def test_the_pages_of_fastapi_that_use_a_cdn_are_off(client):
    assert {client.get(path).status_code for path in ("/docs", "/redoc")} == {404}


def test_the_environment_cannot_switch_telemetry_on(monkeypatch):
    monkeypatch.setenv("FASTAPI_OTEL_AUTO_CONFIGURE", "true")
    monkeypatch.setenv("OTEL_EXPORTER_OTLP_ENDPOINT", "no address")  # an error, were it read
    with TestClient(create_app(), "http://127.0.0.1") as client:
        assert client.get("/").status_code == 200


def test_scripts_and_styles_keep_their_types_whatever_the_system_calls_them():
    for ending in (".js", ".css"):
        mimetypes.add_type("text/plain", ending)
    with TestClient(create_app(), "http://localhost") as client:
        for name, kind in (("web.js", "text/javascript"), ("web.css", "text/css")):
            assert client.get(f"/static/{name}").headers["Content-Type"].startswith(kind)
