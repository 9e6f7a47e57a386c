"""The Python package's speed. It is run with the package and its extra installed, and the tool on PATH or in CFOSR."""

import os
import statistics
import tempfile
import time

import gymnasium
import numpy as np

import cfosr
import cfosr.gym
from cfosr._tool import run

ROUNDS = 7
INSTANCE = "benchmark/line-base-v1"


def batches() -> None:
    """Each round has 200 runs that are not yet stored, of 20 belt speeds."""
    shares, batch_times = [], []
    with tempfile.TemporaryDirectory() as folder, cfosr.Study(INSTANCE, f"{folder}/study", 2, settings={"flow.duration_s": 60}) as study:
        for turn in range(ROUNDS):
            speeds = [round(0.6 + 0.02 * step + 0.001 * turn, 3) for step in range(20)]
            start = time.perf_counter()
            study.evaluate([{"belt.speed_m_s": speed} for speed in speeds], replications=10)
            middle = time.perf_counter()
            grid = ["--vary", f"belt.speed_m_s={','.join(map(str, speeds))}", "--replications", "10"]
            run(["sweep", INSTANCE, "--set", "flow.duration_s=60", *grid, "--out", f"{folder}/{turn}"])
            batch_times.append(middle - start)
            shares.append((middle - start) / (time.perf_counter() - middle))
    print(f"A batch: {1000 * statistics.median(batch_times):.0f} ms, which is {statistics.median(shares):.3f} of a sweep's time")
    print(f"The first batch: {shares[0]:.3f} of a sweep's time")


def one_cell(steps: int = 20_000) -> None:
    rates = []
    with gymnasium.make("cfosr/Cell-v0", scenario=INSTANCE) as cell:
        cell.reset(seed=1000)
        for _ in range(ROUNDS):
            start = time.perf_counter()
            for _ in range(steps):
                if cell.step(0)[2]:
                    cell.reset()
            rates.append(steps / (time.perf_counter() - start))
    print(f"One cell: {statistics.median(rates):,.0f} steps a second")


def many_cells(count: int = 128, steps: int = 1500) -> None:
    rates = []
    cells = gymnasium.make_vec("cfosr/Cell-v0", count, scenario=INSTANCE)
    cells.reset(seed=1000)
    for _ in range(ROUNDS):
        start = time.perf_counter()
        for _ in range(steps):
            cells.step(np.zeros(count, np.int64))
        rates.append(count * steps / (time.perf_counter() - start))
    cells.close()
    print(f"{count} cells: {statistics.median(rates):,.0f} steps a second")


if __name__ == "__main__":
    batches()
    one_cell()

    # The tool inherits this, so from here both processes share one core.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print("On one core:")
    one_cell()
    many_cells()
