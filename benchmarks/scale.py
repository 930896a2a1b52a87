"""Time and peak memory at a usual size and at ten times that, each job in its own process."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import sufp_lab as sl
from sufp_lab.evaluation.enumeration import finite_size

JOBS: dict[str, Callable[[sl.Instance], object]] = {
    "load": lambda instance: None,
    "read_tables": lambda instance: None,
    "upper_bound": sl.upper_bound,
    "approximate": sl.approximate,
    "simulate": lambda instance: sl.simulate(instance, instance.names, 1000),
    "solve": sl.solve,
}


def peak_megabytes() -> float:
    """Linux only. Unlike getrusage, this is not inherited from the parent process."""
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def measure(job: str, folder: Path) -> None:
    start = time.perf_counter()
    if job == "read_tables":
        instance = sl.read_tables(folder / "edges.csv", folder / "tasks.csv")
    else:
        instance = sl.load(folder / "instance.json")
    if job not in ("load", "read_tables"):
        start = time.perf_counter()
    JOBS[job](instance)
    print(f"  {job}: {time.perf_counter() - start:.2f} s, {peak_megabytes():.0f} MB", flush=True)


def write(instance: sl.Instance, folder: Path) -> None:
    sl.save(instance, folder / "instance.json")
    edges = [f"{u},{v},{c}" for (u, v), c in instance.tree.capacity.items()]
    tasks = [
        f"{t.name},{t.terminals[0]},{t.terminals[1]},{t.value},{s},{p}"
        for t in instance
        for s, p in finite_size(t).outcomes
    ]
    (folder / "edges.csv").write_text("\n".join(["u,v,capacity", *edges]))
    (folder / "tasks.csv").write_text("\n".join(["task,from,to,value,size,probability", *tasks]))


def main() -> None:
    for shape in ("path", "tree"):
        for tasks in (1000, 10_000, 100_000):
            print(f"{tasks:,} tasks, {tasks // 10:,} edges, {shape}", flush=True)
            instance = sl.examples.random_instance(
                tasks=tasks, edges=tasks // 10, shape=shape, capacities=(1, 3.5)
            )
            with tempfile.TemporaryDirectory() as folder:
                write(instance, Path(folder))
                for job in JOBS:
                    subprocess.run([sys.executable, __file__, job, folder], check=True)


if __name__ == "__main__":
    if len(sys.argv) == 3:
        measure(sys.argv[1], Path(sys.argv[2]))
    else:
        main()
