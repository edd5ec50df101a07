"""Times one peer. Its function takes the arguments, does any set-up, and returns the work to be timed."""

import importlib
import json
import statistics
import sys
import time

import numpy as np

LEAST_RUNS, MOST_RUNS, BUDGET_SECONDS = 3, 25, 0.7
# Past this a warm-up changes nothing, so the first run counts.
LONG_SECONDS = 1.0
# Past this one run is steady enough.
VERY_LONG_SECONDS = 15.0


def load_pixels(value: dict):
    return np.fromfile(value["pixels"], value["dtype"]).reshape(value["shape"]) if "pixels" in value else value


def main(module: str, name: str, request: str, output: str) -> None:
    with open(request, encoding="utf-8") as file:
        work = getattr(importlib.import_module(module), name)(**json.load(file, object_hook=load_pixels))
    times: list[float] = []
    warm = False
    while len(times) < LEAST_RUNS or (sum(times) < BUDGET_SECONDS and len(times) < MOST_RUNS):
        start = time.perf_counter()
        result = work()
        elapsed = time.perf_counter() - start
        if warm or elapsed > LONG_SECONDS:
            times.append(elapsed)
        if elapsed > VERY_LONG_SECONDS:
            break
        warm = True
    values = np.ascontiguousarray(result)
    values.tofile(output)
    print(json.dumps({"ms": 1000 * statistics.median(times), "dtype": values.dtype.name}))


main(*sys.argv[1:])
