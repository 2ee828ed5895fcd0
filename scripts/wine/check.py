#!/usr/bin/env python3
"""Runs the Windows archive under Wine, in a folder whose name has spaces and accents."""

import argparse
import os
import pty
import re
import select
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

HERE = Path(__file__).resolve().parent
MINGW = "x86_64-w64-mingw32-gcc"
FOLDER = "Planung für März é"
WEEK = "Woche für Soßen.xlsx"
PATIENCE_SECONDS = 120


def run(*command: str, status: int = 0) -> str:
    done = subprocess.run(["wine", *command], capture_output=True, encoding="utf-8", timeout=PATIENCE_SECONDS)
    said = done.stdout + done.stderr
    assert done.returncode == status, f"{command} ended with status {done.returncode}:\n{said}"
    return said


def expect(words: str, said: str) -> None:
    assert words in said, f"{words!r} is not in:\n{said}"


@contextmanager
def plan_held() -> Iterator[None]:
    with subprocess.Popen(["wine", "hold"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        assert holder.stdout
        expect("held", holder.stdout.readline())
        yield


def interrupted(*command: str, once: str) -> str:
    """Runs a command on a terminal, and types Ctrl-C once it has shown the pattern `once`."""
    process, terminal = pty.fork()
    if process == 0:
        os.execvp("wine", ["wine", *command])
    shown, is_typed = "", False
    deadline = time.monotonic() + PATIENCE_SECONDS
    # Reading fails when the command has ended.
    with suppress(OSError):
        while time.monotonic() < deadline:
            if select.select([terminal], [], [], 0.1)[0]:
                shown += os.read(terminal, 4096).decode(errors="replace")
            if not is_typed and re.search(once, shown):
                os.write(terminal, b"\x03")
                is_typed = True
        os.kill(process, signal.SIGKILL)
    status = os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
    os.close(terminal)
    assert is_typed and status == 0, f"{command} ended with status {status}:\n{shown}"
    return shown


def from_a_workbook() -> None:
    run("schedgen", "init", WEEK)
    run("schedgen", "solve", WEEK, "--time-limit", "5", "-o", "plan.xlsx", "-o", f"..\\{FOLDER}\\Übersicht.html")
    expect("</html>", Path("Übersicht.html").read_text("utf-8"))
    run("schedgen", "verify", WEEK, "plan.xlsx")


def through_a_solver() -> None:
    run("schedgen", "emit", "examples\\plant.sch", "-o", "plant.mps", "--start", "start.sol")
    run(*"highs plant.mps --read_solution_file start.sol --time_limit 60 --solution_file plant.sol".split())
    expect("optimal", run("schedgen", "read", "plant.sol").lower())
    run("schedgen", "read", "plant.sol", "-o", "Lösung.csv")
    run("schedgen", "verify", "examples\\plant.sch", "Lösung.csv")
    run("schedgen", "solve", "examples\\plant.sch", "--solver", "highs", "--formulation", "general", "--keep", "Läufe")
    expect("Optimal", Path("Läufe/model.sol").read_text())


def with_a_locked_output() -> None:
    before = Path("plan.xlsx").read_bytes()
    with plan_held():
        said = run("schedgen", "solve", WEEK, "-o", "other.html", "-o", "plan.xlsx", status=2)
    expect("open in another program", said)
    assert Path("plan.xlsx").read_bytes() == before and not Path("other.html").exists()


def with_ctrl_c() -> None:
    run("schedgen", "gen", "-k", "40", "-m", "8", "-o", "large.sch")
    solve = ["schedgen", "solve", "large.sch", "--time-limit", "600"]
    interrupted(*solve, "--solver", "builtin", "-o", "search.json", once=r"makespan[^,]*\d,")
    interrupted(*solve, "--solver", "highs", "-v", "-o", "highs.json", once="Running")
    for plan in ("search.json", "highs.json"):
        run("schedgen", "verify", "large.sch", plan)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument("highs", type=Path, help="a folder with highs.exe")
    args = parser.parse_args()
    highs = args.highs.resolve()
    with tempfile.TemporaryDirectory() as work:
        shutil.unpack_archive(args.archive, work)
        os.chdir(Path(work, args.archive.stem).rename(Path(work, FOLDER)))
        os.environ.setdefault("WINEPREFIX", f"{work}/wine")
        os.environ.update(WINEDEBUG="-all", WINEPATH=f"Z:{highs}", WINEDLLOVERRIDES="mscoree,mshtml=", LC_ALL="C.UTF-8")
        subprocess.run([MINGW, HERE / "hold.c", "-o", "hold.exe"], check=True)
        subprocess.run([MINGW, "-shared", HERE / "bcryptprimitives.c", "-o", "bcryptprimitives.dll"], check=True)
        try:
            for check in (from_a_workbook, through_a_solver, with_a_locked_output, with_ctrl_c):
                check()
                left = [*Path().glob(".schedgen*"), *Path(os.environ["WINEPREFIX"]).glob("drive_c/users/**/schedgen-*")]
                assert not left, f"temporary files are left: {left}"
                print("ok:", check.__name__, flush=True)
        finally:
            subprocess.run(["wineserver", "--wait"], timeout=PATIENCE_SECONDS)


if __name__ == "__main__":
    main()
