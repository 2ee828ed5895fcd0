#!/usr/bin/env python3
"""Times `emit` of a large `triangle` model beside linopy and beside a plain copy, and `read` of its solution."""

import json
import random
import statistics
import sys
import tempfile
from pathlib import Path

from timing import SCHEDGEN, Timed, print_heading, print_row, run

PRODUCTS, TECHS_EACH, MACHINES, MACHINES_HELD, EVENTS = 100, 3, 20, 2, 60
REPEATS = 5


def write_plant(folder: Path) -> None:
    """The same plant as plant.sch for schedgen, and as plant.json for linopy."""
    dice = random.Random(1)
    volumes = [round(dice.uniform(4, 15), 2) for _ in range(PRODUCTS)]
    rates = [round(dice.uniform(1, volume / 2), 2) for volume in volumes for _ in range(TECHS_EACH)]
    held = [dice.sample(range(MACHINES), MACHINES_HELD) for _ in rates]
    users = [[tech for tech, machines in enumerate(held) if machine in machines] for machine in range(MACHINES)]
    # Setups from 2 to 4 obey the triangle inequality.
    setups = [
        (machine, first, second, round(dice.uniform(2, 4), 2))
        for machine, techs in enumerate(users)
        for first in techs
        for second in techs
        if first != second
    ]
    lines = ["preemptive yes", "machines " + " ".join(f"M{machine}" for machine in range(MACHINES))]
    for tech, rate in enumerate(rates):
        if tech % TECHS_EACH == 0:
            lines.append(f"product P{tech // TECHS_EACH} volume {volumes[tech // TECHS_EACH]}")
        lines.append(f"tech T{tech} rate {rate} on " + " ".join(f"M{machine}" for machine in held[tech]))
    lines += [f"setup M{machine}: T{first} -> T{second} {time}" for machine, first, second, time in setups]
    (folder / "plant.sch").write_text("\n".join(lines))
    (folder / "plant.json").write_text(json.dumps(dict(volumes=volumes, rates=rates, users=users, setups=setups)))


def write_solution(folder: Path) -> None:
    """No solver finishes this model, so this lays out the search's schedule as HiGHS would, rows and all."""
    flags = "--solver builtin --time-limit 1 --format json"
    schedule = json.loads(run(SCHEDGEN, "solve", folder / "plant.sch", *flags.split()).stdout)
    stored = json.loads((folder / "model.map").read_text())
    values = dict.fromkeys(stored["model"]["columns"][:-1], 0.0)
    last_event: dict[str, int] = {}
    for job in schedule["runs"]:
        event = 1 + max(last_event.get(machine, 0) for machine in job["machines"])
        last_event |= dict.fromkeys(job["machines"], event)
        cell = f"{int(job['technology'][1:]) + 1}_{event}"
        values |= {f"w_{cell}": 1, f"s_{cell}": job["start"], f"f_{cell}": job["end"]}
    values[f"cmax_{stored['fingerprint']}"] = schedule["makespan"]
    rows = stored["model"]["rows"]
    with (folder / "model.sol").open("w") as file:
        file.write(f"Model status\nTime limit reached\n\n# Primal solution values\nFeasible\n# Columns {len(values)}\n")
        file.writelines(f"{name} {value}\n" for name, value in values.items())
        file.write(f"# Rows {rows}\n")
        file.writelines(f"c16_{row} -1234.56789012345\n" for row in range(rows))


def median_run(output: Path, *command: str | Path) -> Timed:
    runs = []
    for _ in range(REPEATS):
        output.unlink(missing_ok=True)
        runs.append(run(*command))
    middle = statistics.median_low(timed.seconds for timed in runs)
    return next(timed for timed in runs if timed.seconds == middle)


def show(label: str, timed: Timed, file: Path, peer: Timed | None = None) -> None:
    ratio = f"{peer.seconds / timed.seconds:.1f}" if peer else ""
    times = [f"{timed.seconds:.2f}", f"{timed.user_seconds:.2f}"]
    print_row([label, f"{file.stat().st_size / 1e6:.0f}", *times, f"{timed.megabytes:.0f}", ratio])


def main() -> None:
    columns = ["Command", "File MB", "Seconds", "User CPU s", "Peak MB", "Times faster than linopy's LP"]
    print_heading("Export", columns)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_plant(folder)
        peer_file, copy = folder / "linopy.lp", folder / "copy"
        linopy = [sys.executable, str(Path(__file__).with_name("linopy_triangle.py")), f"{folder}/plant.json"]
        peer = median_run(peer_file, *linopy, str(EVENTS), peer_file)
        show("linopy, LP", peer, peer_file)
        for events in [10 * EVENTS, EVENTS]:
            for model in [folder / "model.lp", folder / "model.mps"]:
                emit = f"emit {folder}/plant.sch --formulation triangle --events {events} --map {folder}/model.map -o"
                emitted = median_run(model, SCHEDGEN, *emit.split(), model)
                show(
                    f"`emit`, {model.suffix[1:].upper()}, {events} events",
                    emitted,
                    model,
                    peer if events == EVENTS else None,
                )
                show("`cp` of that file", median_run(copy, "cp", model, copy), copy)
        write_solution(folder)
        show("`read`", median_run(copy, SCHEDGEN, "read", folder / "model.sol"), folder / "model.sol")
    print(f"\nschedgen: {emitted.stderr.split('(triangle, ')[1].split(') and')[0]}. linopy: {peer.stdout.strip()}.")


if __name__ == "__main__":
    main()
