"""What the benchmarks share: timing whole commands, and printing tables."""

import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SCHEDGEN = os.environ.get("SCHEDGEN", str(ROOT / "target/release/schedgen"))
THREADS = int(os.environ.get("BENCH_THREADS", "2"))
# With fewer, CP-SAT leaves out most of its strategies. They share the cores that schedgen has.
PEER_WORKERS = 8
# The listed values are good to this.
ACCURACY = 1e-5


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
    """The first objective of a schedule. With no schedule, its value is infinite."""

    seconds: float
    megabytes: float = 0
    value: float = math.inf
    bound: float = 0
    status: str = "none"
    report: dict[str, Any] = field(default_factory=dict)

    @property
    def is_proved(self) -> bool:
        return self.status in ("optimal", "model-optimal")

    @property
    def gap(self) -> float:
        return 1 - self.bound / self.value if self.value > 0 else 0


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
        return Result(seconds, report.megabytes)
    if report.status != 0:
        sys.exit(report.stderr)
    figures = json.loads(report.stdout)
    objective = figures["objective"]
    return Result(seconds, report.megabytes, objective["value"], objective["bound"], figures["status"], figures)


def solve(plant: Path, options: str, limit: float, solver: str = "builtin") -> Result:
    flags = f"{options} --solver {solver} --threads {THREADS} --time-limit {limit} --format json"
    report = run(SCHEDGEN, "solve", plant, *flags.split(), check=False)
    return result_of(report, report.seconds)


def solve_with_peer(peer: str, plant: Path, limit: float) -> Result:
    """The limit is for the peer's solver. A peer that needs over half a minute more for its model is stopped."""
    command = [
        sys.executable,
        str(Path(__file__).with_name("peers.py")),
        peer,
        str(plant),
        str(limit),
        str(PEER_WORKERS),
    ]
    try:
        printed = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=limit + 30).stdout
    except subprocess.TimeoutExpired as expired:
        return Result(expired.timeout)
    return Result(**json.loads(printed))


def three_steps(plant: Path, options: str, limit: float) -> tuple[Result, str]:
    """`emit`, HiGHS on one thread with no start, and `read`. Also gives the model's size.

    Only a schedule from HiGHS counts, and as proved only if HiGHS finished, whatever schedgen has of its own.
    """
    with tempfile.TemporaryDirectory() as scratch:
        model, solution, settings = (Path(scratch, name) for name in ("m.mps", "m.sol", "highs.opt"))
        settings.write_text(f"threads = 1\nmip_rel_gap = 1e-6\ntime_limit = {limit}\nlog_file = {scratch}/log\n")
        emitted = run(SCHEDGEN, "emit", plant, "-o", model, *options.split())
        solved = run("highs", model, "--options_file", settings, "--solution_file", solution, check=False)
        report = run(SCHEDGEN, "read", solution, "--no-fallback", "--format", "json", check=False)
        has_finished = solution.read_text().startswith("Model status\nOptimal")
    result = result_of(report, emitted.seconds + solved.seconds + report.seconds)
    if result.is_proved and not has_finished:
        result.status = "feasible"
    columns, rows = re.findall(r"(\d+) columns?\b.*?(\d+) rows?\b", emitted.stderr)[-1]
    return result, f"{columns} x {rows}"


def limit_or(seconds: float) -> float:
    """A suite's own time limit, unless BENCH_SECONDS overrides it for a quick look."""
    return float(os.environ.get("BENCH_SECONDS") or seconds)


def share_above(figure: float, listed: float) -> float:
    return figure / listed - 1 if listed else math.inf if figure else 0


def percent(share: float) -> str:
    return f"{share:+.2%}" if math.isfinite(share) else "none"


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(title: str, columns: Sequence[str]) -> None:
    print(f"\n### {title}\n")
    print_row(columns)
    print_row("---" for _ in columns)
