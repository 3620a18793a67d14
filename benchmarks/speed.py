"""The polynomial cells: ``python -m benchmarks.speed [PART ...] [--plot FILE]``."""

import argparse
import sys
import tracemalloc
from functools import partial

import numpy as np

import envyless as el
from benchmarks import goals, peers, processes
from benchmarks.shapes import SHAPES, untied, untied_dense
from benchmarks.table import Table, machine, timed
from envyless.solver.core.prepare import prepare
from envyless.solver.polynomial.levels import egalitarian_level
from envyless.study.markets import dense, ranked

MEASURES = ("envious", "total-envy", "max-envy")
FLOWS, MATRICES = (peers.lemon, peers.or_tools), (peers.lapjv, peers.scipy_dense)
# name: (values, seats a house, how many times faster than the fastest peer, the peers)
MARKETS = {
    "ranked(10**5, 10**5, 10)": (lambda: ranked(10**5, 10**5, 10), 1, 20, FLOWS),
    "the same, skew=0.3": (lambda: ranked(10**5, 10**5, 10, skew=0.3), 1, 25, FLOWS),
    "untied(10**5, 10**5, 10)": (lambda: untied(10**5, 10**5, 10), 1, 10, FLOWS),
    "ranked(10**5, 500, 8), 210 seats": (lambda: ranked(10**5, 500, 8), 210, 12, FLOWS),
    "untied(10**5, 500, 8), 190 seats": (lambda: untied(10**5, 500, 8), 190, 1, FLOWS),
    "dense(20000, 100), 210 seats": (lambda: dense(20000, 100), 210, 1, FLOWS),
    "ranked(10**6, 10**6, 10)": (lambda: ranked(10**6, 10**6, 10), 1, 8, FLOWS),
    "dense(2000, 2000)": (lambda: dense(2000, 2000), 1, 1 / 1.5, MATRICES),
    "untied_dense(2000, 2000)": (lambda: untied_dense(2000, 2000), 1, 1 / 1.5, MATRICES),
    "ranked(2000, 2000, 10)": (
        lambda: ranked(2000, 2000, 10),
        1,
        1,
        (*FLOWS, peers.scipy_sparse, peers.networkx),
    ),
}


def solve(values, capacity, fairness):
    return el.solve(el.Instance(values, capacity), fairness).metrics.utilitarian


def level(values, capacity):
    return egalitarian_level(prepare(el.Instance(values, capacity)._market, seed=0))


def jobs(values, capacity):
    cells = [partial(solve, values, capacity, fairness) for fairness in (*MEASURES, "envy-free")]
    return [*cells, partial(level, values, capacity)]


def against_peers():
    columns = *MEASURES, "envy-free", "egalitarian level", "Peers", "Faster by", "Target"
    table = Table("Seconds, beside the peers' plain maximum welfare", "Market", *columns)
    for name, (make, capacity, target, rivals) in MARKETS.items():
        values = make()
        repeats = 1 if values.size > 5 * 10**6 else 5
        ours, welfares = zip(*(timed(job, repeats) for job in jobs(values, capacity)), strict=True)
        theirs = {}
        for peer in rivals:
            job = partial(peer, values, capacity)
            theirs[peer], welfare = timed(job)
            if theirs[peer] < 3:
                theirs[peer] = timed(job, repeats)[0]
            if {welfare} != set(welfares[:3]):
                sys.exit(f"{name}: {peers.NAMES[peer]} has {welfare}, envyless {welfares[:3]}")
        ratio = min(theirs.values()) / ours[0]
        table.row(
            name,
            *(f"{seconds:.3g}" for seconds in ours),
            ", ".join(f"{peers.NAMES[peer]} {seconds:.3g}" for peer, seconds in theirs.items()),
            f"{ratio:.3g}x",
            f"{target:.2g}x",
            met=ratio >= target,
        )


def peak_bytes(job):
    """The kernels allocate nothing, so tracemalloc sees every array."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def scaling(plot):
    sizes, curves = (10**4, 10**5, 10**6), {}
    columns = "Seconds at 10**5", "Time, 10**4 to 10**5", "Time, 10**5 to 10**6", "Memory"
    table = Table("Ten times the input: the worst of the five solves", "Shape", *columns)
    for name, make in SHAPES.items():
        seconds, memory = [], []
        for n in sizes:
            every = jobs(*make(n))
            seconds.append([timed(job, 1 if n == sizes[-1] else 3)[0] for job in every])
            memory += [[peak_bytes(job) for job in every]] if n < sizes[-1] else []
        curves[name] = slowest = np.max(seconds, axis=1)
        growth, swell = (np.max(np.divide(x[1:], x[:-1]), axis=1) for x in (seconds, memory))
        ratios = (f"{ratio:.0f}x" for ratio in (*growth, *swell))
        table.row(name, f"{slowest[1]:.2f}", *ratios, met=growth.max() < 20.5 and swell.max() <= 12)
    if plot:
        draw(sizes, curves, plot)


def draw(sizes, curves, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for name, seconds in curves.items():
        axes.loglog(sizes, seconds, marker="o", label=name)
    axes.loglog(sizes, np.multiply(sizes, 4e-7), ":", color="grey", label="linear")
    axes.set(xlabel="agents", ylabel="seconds, slowest polynomial cell")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(path, dpi=100)


def tiny():
    table = Table("A 5 x 10 instance, built and solved", "Cell", "Milliseconds", "Target")
    markets = np.random.default_rng(0).integers(0, 10, (1000, 5, 10))
    for fairness in (*MEASURES, "envy-free"):
        seconds, _ = timed(lambda f=fairness: [solve(values, 1, f) for values in markets], 3)
        table.row(fairness, f"{seconds:.2f}", 1, met=seconds < 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help="peers, goals, scaling, tiny, processes (default: all)"
    )
    parser.add_argument("--plot", help="where to draw the scaling plot")
    parser.add_argument("--matchingproblems", help="a Python that has that package installed")
    arguments = parser.parse_args()
    parts = {
        "peers": against_peers,
        "goals": lambda: goals.measure(arguments.matchingproblems),
        "scaling": lambda: scaling(arguments.plot),
        "tiny": tiny,
        "processes": processes.measure,
    }
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    print(machine())
    solve([[1]], 1, "envious")
    for name in arguments.parts or parts:
        parts[name]()
    sys.exit(Table.missed > 0)


if __name__ == "__main__":
    main()
