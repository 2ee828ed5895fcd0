#!/usr/bin/env python3
"""Solves one plant with PyJobShop, or with CP-SAT alone, and prints the result as JSON."""

import argparse
import itertools
import json
import math
import time
from collections.abc import Callable
from pathlib import Path

from plant_file import CLEAN, Plant, Unsupported, read_plant

# The value, the bound, and whether the value is proved.
Answer = tuple[float, float, bool]
HUNDREDTHS = 100


def ticks_per_unit(plant: Plant) -> int:
    """Both peers count whole ticks. Where no small scale is exact, times are rounded to 0.01."""
    exact = (scale for scale in (1, 100, 1024) if all(abs(t * scale - round(t * scale)) < 1e-6 for t in plant.times()))
    return next(exact, HUNDREDTHS)


def pyjobshop(plant: Plant, seconds: float, threads: int) -> Answer:
    """Each product is one task with a mode for each technology, so nothing is split."""
    from pyjobshop import MAX_VALUE, Model

    scale = ticks_per_unit(plant)
    has_due = any(product.due is not None for product in plant.products)
    model = Model()
    machines = {name: model.add_machine() for name in plant.machines}
    resources = {name: model.add_renewable(units) for name, units in plant.resources.items()}
    tasks, task_of_tech = {}, {}
    for product in plant.products:
        held = [machine for tech in product.techs for machine in tech.machines]
        if plant.setups and len(held) > len(set(held)):
            raise Unsupported("its setups are by task, and a product has two technologies on one machine")
        deadline = MAX_VALUE if product.deadline is None else round(product.deadline * scale)
        due = None if product.due is None else round(product.due * scale)
        job = None if due is None else model.add_job(weight=round(product.weight), due_date=due)
        task = model.add_task(job, earliest_start=round(product.release * scale), latest_end=deadline)
        tasks[product.name] = task
        for tech in product.techs:
            used = [*(machines[name] for name in tech.machines), *(resources[name] for name in tech.needs)]
            model.add_mode(task, used, round(tech.duration * scale), [0] * len(tech.machines) + [*tech.needs.values()])
            task_of_tech[tech.name] = task
    for product in plant.products:
        for earlier in product.after:
            model.add_end_before_start(tasks[earlier], tasks[product.name])
            if product.within is not None:
                model.add_start_before_end(tasks[product.name], tasks[earlier], -round(product.within * scale))
    # A setup from `clean` follows an empty task at time 0.
    openers = {machine: None for machine, before, _ in plant.setups if before == CLEAN}
    for machine in openers:
        openers[machine] = model.add_task(latest_end=0)
        model.add_mode(openers[machine], machines[machine], 0)
    for (machine, before, after), setup in plant.setups.items():
        first = openers[machine] if before == CLEAN else task_of_tech[before]
        model.add_setup_time(machines[machine], first, task_of_tech[after], round(setup * scale))
    model.set_objective(weight_makespan=int(not has_due), weight_total_tardiness=int(has_due))
    result = model.solve(time_limit=seconds, display=False, num_workers=threads)
    return result.objective / scale, result.lower_bound / scale, result.status.name == "OPTIMAL"


def cp_sat(plant: Plant, seconds: float, threads: int) -> Answer:
    """The paper's problem with no preemption, in hundredths. Setups must obey the triangle inequality."""
    from ortools.sat.python import cp_model

    parts = 1_000_000
    techs = [tech for product in plant.products for tech in product.techs]
    setups = {key: round(setup * HUNDREDTHS) for key, setup in plant.setups.items()}
    longest_setup = max(setups.values(), default=0)
    horizon = sum(
        math.ceil(min(tech.duration for tech in product.techs) * HUNDREDTHS) + longest_setup
        for product in plant.products
    )
    model = cp_model.CpModel()
    makespan = model.new_int_var(0, horizon, "")
    runs, is_used = {}, {}
    for tech in techs:
        start, end = model.new_int_var(0, horizon, ""), model.new_int_var(0, horizon, "")
        length = model.new_int_var(0, math.ceil(tech.duration * HUNDREDTHS), "")
        used = is_used[tech.name] = model.new_bool_var("")
        runs[tech.name] = model.new_optional_interval_var(start, length, end, used, "")
        model.add(length == 0).only_enforce_if(~used)
        model.add(length >= 1).only_enforce_if(used)
        model.add(makespan >= end)
    for product in plant.products:
        made = (math.ceil(parts / (tech.duration * HUNDREDTHS)) * runs[tech.name].size_expr() for tech in product.techs)
        model.add(sum(made) >= parts)
    for machine in plant.machines:
        model.add_no_overlap(runs[tech.name] for tech in techs if machine in tech.machines)
    for one, other in itertools.combinations(techs, 2):
        if shared := set(one.machines) & set(other.machines):
            is_first = model.new_bool_var("")
            for first, second, in_order in [(one.name, other.name, is_first), (other.name, one.name, ~is_first)]:
                gap = max(setups.get((machine, first, second), 0) for machine in shared)
                follows = model.add(runs[second].start_expr() >= runs[first].end_expr() + gap)
                follows.only_enforce_if(in_order, is_used[first], is_used[second])
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    status = solver.solve(model)
    value = solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else math.inf
    return value / HUNDREDTHS, solver.best_objective_bound / HUNDREDTHS, status == cp_model.OPTIMAL


PEERS: dict[str, Callable[[Plant, float, int], Answer]] = {"pyjobshop": pyjobshop, "cp-sat": cp_sat}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=PEERS)
    parser.add_argument("plant", type=Path)
    parser.add_argument("seconds", type=float, help="for the solver; building its model comes on top")
    parser.add_argument("workers", type=int)
    arguments = parser.parse_args()
    # Loading the libraries is not timed.
    __import__("pyjobshop")
    began = time.perf_counter()
    try:
        value, bound, is_proved = PEERS[arguments.peer](
            read_plant(arguments.plant), arguments.seconds, arguments.workers
        )
        status = "optimal" if is_proved else "feasible" if math.isfinite(value) else "none"
    except Unsupported:
        value, bound, status = math.inf, 0, "unsupported"
    print(json.dumps(dict(value=value, bound=bound, status=status, seconds=time.perf_counter() - began)))


if __name__ == "__main__":
    main()
