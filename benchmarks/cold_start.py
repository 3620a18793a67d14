"""A newcomer's first run of the example, with nothing compiled, beside the same with everything."""

import subprocess
import sys
import tempfile
import time
from os import environ

import httpx2

from benchmarks.processes import EXAMPLES, python
from benchmarks.table import Table, machine, timed

FILES = {"source": EXAMPLES / "choices.csv", "houses": EXAMPLES / "rooms.csv"}
MOST = 3
REPEATS = 3


def command(name):
    def run(cache):
        arguments = "-m", "envyless", name, FILES["source"], "--houses", FILES["houses"]
        return timed(lambda: python(*arguments, NUMBA_CACHE_DIR=cache))[0]

    return run


def first_cards(cache):
    """Seconds from the start of the server, for a user who takes no time to check the files."""
    began = time.perf_counter()
    serve = sys.executable, "-m", "envyless", "serve", "--port", "0", "--no-browser"
    variables = {**environ, "NUMBA_CACHE_DIR": cache}
    with subprocess.Popen(serve, env=variables, stdout=subprocess.PIPE, text=True) as server:
        try:
            wait_for_cards(server.stdout.readline().split()[-1])
            return time.perf_counter() - began
        finally:
            server.kill()


def wait_for_cards(address):
    origin = {"Origin": address.rstrip("/")}
    with httpx2.Client(base_url=address, headers=origin, timeout=300, trust_env=False) as client:
        files = {role: (path.name, path.read_bytes()) for role, path in FILES.items()}
        work = client.post("/upload", files=files, follow_redirects=True).url
        search = client.post(work, files={"action": (None, "search")}).headers["Location"]
        while not (status := client.get(f"{search}/progress").json())["offers"]:
            if status["done"]:
                sys.exit("The search ended without early cards.")
            time.sleep(0.05)
        client.get(search).raise_for_status()


def cold(job):
    # The page's compiler may still be writing there.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        return job(empty)


def main():
    print(machine())
    jobs = {"`solve`": command("solve"), "`compare`": command("compare"), "The page": first_cards}
    table = Table("Cold start", "What", "Cold, s", "Warm, s", "Ratio", "Target")
    with tempfile.TemporaryDirectory() as filled:
        python("-m", "envyless.kernels", NUMBA_CACHE_DIR=filled)
        for name, job in jobs.items():
            warm = min(job(filled) for _ in range(REPEATS))
            first = min(cold(job) for _ in range(REPEATS))
            ratio = first / warm
            table.row(name, f"{first:.2f}", f"{warm:.2f}", f"{ratio:.1f}", MOST, met=ratio <= MOST)
    sys.exit(Table.missed > 0)


if __name__ == "__main__":
    main()
