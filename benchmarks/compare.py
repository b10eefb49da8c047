#!/usr/bin/python3
"""Prints how many times faster Montegum is than the fastest engine of peers.py.

    benchmarks/compare.py [--trials 5e7] [--repeat 3] [--kernels SET] [WORKLOAD ...]

Montegum is timed as a whole process, from start to finished report; the peers
are spared their start-up and compilation. Each gets its best time, and their
runs alternate, so that both meet the same machine. Needs Go, and Debian's
python3-numpy and python3-numba.
"""
import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

sys.dont_write_bytecode = True
import peers

HERE = Path(__file__).resolve().parent


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def compare(command: list[str], name: str, trials: int, repeat: int) -> None:
    engines = {engine: make(*peers.WORKLOADS[name]) for engine, make in peers.ENGINES.items()}
    for run in engines.values():
        run(1000)
    ours, theirs = float("inf"), (float("inf"), "")
    for _ in range(repeat):
        for engine, run in engines.items():
            seconds, expected = timed(lambda: peers.summarise(run(trials)))
            theirs = min(theirs, (seconds, engine))
            seconds, output = timed(lambda: subprocess.check_output(command))
            ours = min(ours, seconds)
    report = json.loads(output)
    mc = report["outputs"][0]["mc"]
    if abs(mc["u"] - expected["u"]) > 8 * mc["error"]["u"]:
        raise SystemExit(f"{name}: u is {mc['u']}, but the peer's is {expected['u']}")
    print(f"{name:<11}{theirs[1]:<14}{theirs[0] / trials * 1e9:8.1f}{ours / trials * 1e9:10.2f}"
          f"{theirs[0] / ours:7.1f}  {report['timing']['kernels']}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workloads", nargs="*", default=list(peers.WORKLOADS))
    parser.add_argument("--trials", type=float, default=5e7)
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--kernels")
    args = parser.parse_args()
    trials = int(args.trials)
    with tempfile.TemporaryDirectory() as folder:
        binary = str(Path(folder, "montegum"))
        subprocess.check_call(["go", "build", "-o", binary, "./cmd/montegum"], cwd=HERE.parent)
        print(f"{'workload':<11}{'fastest peer':<14}{'its ns':>8}{'our ns':>10}{'ratio':>7}  kernels")
        for name in args.workloads:
            command = [binary, "run", str(HERE / f"{name}.toml"), "--trials", str(trials), "--format", "json"]
            compare(command + (["--kernels", args.kernels] if args.kernels else []), name, trials, args.repeat)


if __name__ == "__main__":
    main()
