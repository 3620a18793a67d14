import time
from pathlib import Path

import httpx2

from envyless.cli.app import run
from envyless.web import server
from tests.processes import press_ctrl_c
from tests.web.helpers import EXAMPLES, PATIENCE, hard_market, serving


def test_a_busy_usual_port_gives_way_to_a_free_one(monkeypatch):
    with server.listen(0) as busy:
        monkeypatch.setattr(server, "USUAL_PORT", busy.getsockname()[1])
        with server.listen(None) as other:
            host, port = other.getsockname()
    assert host == "127.0.0.1"
    assert port != server.USUAL_PORT


def test_a_busy_port_that_was_asked_for_is_one_error(capsys):
    with server.listen(0) as busy:
        port = busy.getsockname()[1]
        assert run(["serve", "--port", str(port), "--no-browser"]) == 2
    assert capsys.readouterr().err.startswith(f"Error: Port {port} cannot be opened: another")


def test_ctrl_c_twice_is_no_error():
    with serving() as (process, _):
        press_ctrl_c(process, times=2)
        assert "Traceback" not in process.communicate(timeout=PATIENCE)[1]


def test_ctrl_c_during_a_search_ends_it_quietly(tmp_path):
    with (
        serving() as (process, address),
        httpx2.Client(base_url=address, timeout=PATIENCE, trust_env=False) as client,
    ):
        client.headers["Origin"] = address.rstrip("/")
        sent = client.post("/upload", files={"source": hard_market(tmp_path).read_bytes()})
        fields = {"action": (None, "search"), "time_limit": (None, "3600")}
        url = client.post(sent.headers["Location"], files=fields).headers["Location"]
        while (status := client.get(f"{url}/progress").json())["share"] is None:
            assert not status["done"]
            time.sleep(0.2)
        press_ctrl_c(process)
        out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, out.splitlines()[-1].split()[0]) == (0, "Stopped.")
    assert [line for line in err.splitlines() if not line.startswith("Compiling")] == []


def test_saved_work_is_served_at_its_allocation():
    with serving(str(Path(__file__).parent / "files" / "format-1.envyless")) as (_, address):
        page = httpx2.get(address, timeout=PATIENCE, trust_env=False)
    assert "Option A, changed by hand" in page.text


def test_a_file_that_is_no_work_is_one_error(capsys):
    assert run(["serve", str(EXAMPLES / "choices.csv"), "--no-browser"]) == 2
    assert "choices.csv is not saved work" in capsys.readouterr().err
