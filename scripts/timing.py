"""What the benchmarks share: timing whole commands, and printing tables."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SCHEDGEN = os.environ.get("SCHEDGEN", str(ROOT / "target/release/schedgen"))


@dataclass
class Timed:
    seconds: float
    # Processor time outside the kernel.
    user_seconds: float
    # The peak of the process. It is never below this script's own, which a child starts from.
    megabytes: float
    status: int
    stdout: str
    stderr: str


@dataclass
class Result:
    """A schedule's figures. With no schedule, the makespan is infinite."""

    seconds: float
    megabytes: float
    makespan: float
    lower_bound: float
    status: str

    @property
    def is_proved(self) -> bool:
        return self.status in ("optimal", "model-optimal")

    @property
    def gap(self) -> float:
        return 1 - self.lower_bound / self.makespan


def run(*command: str | Path, check: bool = True) -> Timed:
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=stdout, stderr=stderr)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        timed = Timed(seconds, usage.ru_utime, peak, process.returncode, stdout.read(), stderr.read())
    if check and timed.status != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{timed.stderr}")
    return timed


def result_of(report: Timed, seconds: float) -> Result:
    if report.status == 1:
        return Result(seconds, report.megabytes, float("inf"), 0, "none")
    if report.status != 0:
        sys.exit(report.stderr)
    figures = json.loads(report.stdout)
    return Result(seconds, report.megabytes, figures["makespan"], figures["lower_bound"], figures["status"])


def solve(plant: Path, options: str, limit: float, solver: str = "highs") -> Result:
    """`schedgen solve` on one thread."""
    flags = f"{options} --solver {solver} --threads 1 --time-limit {limit} --format json"
    report = run(SCHEDGEN, "solve", plant, *flags.split(), check=False)
    return result_of(report, report.seconds)


def three_steps(plant: Path, options: str, limit: float) -> tuple[Result, str]:
    """`emit`, HiGHS on one thread with no start, and `read`. Also gives the model's size."""
    with tempfile.TemporaryDirectory() as scratch:
        model, solution, settings = (Path(scratch, name) for name in ("m.mps", "m.sol", "highs.opt"))
        settings.write_text(f"threads = 1\nmip_rel_gap = 1e-6\ntime_limit = {limit}\nlog_file = {scratch}/log\n")
        emitted = run(SCHEDGEN, "emit", plant, "-o", model, *options.split())
        solved = run("highs", model, "--options_file", settings, "--solution_file", solution, check=False)
        report = run(SCHEDGEN, "read", solution, "--format", "json", check=False)
    words = emitted.stderr.splitlines()[-1].split()
    size = f"{words[words.index('columns') - 1]} x {words[words.index('rows)') - 1]}"
    return result_of(report, emitted.seconds + solved.seconds + report.seconds), size


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(title: str, columns: Sequence[str]) -> None:
    print(f"\n### {title}\n")
    print_row(columns)
    print_row("---" for _ in columns)
