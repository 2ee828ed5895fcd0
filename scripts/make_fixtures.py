#!/usr/bin/env python3
"""Remakes tests/fixtures/solutions: what real solvers write for schedgen's models.

Needs highs, cbc, glpsol and lp_solve on PATH, and from PyPI highspy, pyscipopt, gurobipy, cplex,
xpress and coptpy, whose free licences cover these small models. `make fixtures` installs those, and
in .tools/versions an old HiGHS and CBC's development version.

A file is called OUTCOME.SOLVER-STYLE.sol, and OUTCOME.map is its model's map.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from enum import Enum
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PLANTS = ROOT / "tests/plants"
VERSIONS = ROOT / ".tools/versions"


class Outcome(Enum):
    OPTIMAL = "optimal"
    STOPPED = "stopped"
    GAP = "gap"
    NONE = "none"
    INFEASIBLE = "infeasible"
    RELAXED = "relaxed"


# All have over 50 columns, where CBC starts to leave out zeros. The first is exact.
EASY = ["small.sch", "--formulation", "triangle", "--events", "5"]
HARD = ["paper/s1-02.sch", "--formulation", "triangle", "--events", "5", "--preemptive"]
MODELS = {
    Outcome.OPTIMAL: EASY,
    Outcome.RELAXED: EASY,
    Outcome.GAP: EASY,
    Outcome.STOPPED: HARD,
    Outcome.NONE: HARD,
    Outcome.INFEASIBLE: ["paper/s1-02.sch", "--formulation", "triangle", "--events", "1"],
}
WIDE_GAP = 0.9

# Gives the file for a style.
Target = Callable[[str], str]


def run(*command: str, **variables: str) -> str:
    environment = os.environ | variables
    return subprocess.run(command, capture_output=True, text=True, check=False, timeout=20, env=environment).stdout


def highs_options(outcome: Outcome) -> dict[str, float | int | bool]:
    choices: dict[Outcome, dict[str, float | int | bool]] = {
        Outcome.STOPPED: {"time_limit": 0.5},
        Outcome.GAP: {"mip_rel_gap": WIDE_GAP},
        Outcome.NONE: {"mip_max_nodes": 0},
        Outcome.RELAXED: {"solve_relaxation": True},
    }
    return choices.get(outcome, {})


def run_highs(program: str, model: str, outcome: Outcome, style: int, solution: str, **variables: str) -> None:
    # Its file calls a wide gap optimal, and no reader could tell.
    if outcome is Outcome.GAP:
        return
    options = Path(model).with_name("highs.opt")
    settings = highs_options(outcome) | {"write_solution_style": style}
    lines = "".join(f"{key} = {str(value).lower()}\n" for key, value in settings.items())
    options.write_text(f"{lines}log_file = {options.with_suffix('.log')}\n")
    run(program, model, "--options_file", str(options), "--solution_file", solution, **variables)


def highs(model: str, outcome: Outcome, target: Target) -> None:
    for style, name in {0: "raw", 1: "pretty", 2: "glpk_w", 3: "glpk_o", 4: "sparse", -1: "old"}.items():
        run_highs("highs", model, outcome, style, target(f"highs-{name}"))


def old_highs(model: str, outcome: Outcome, target: Target) -> None:
    dist = VERSIONS / "highsbox/highs_dist"
    libraries = f"{dist}/lib:{dist}/lib64"
    run_highs(f"{dist}/bin/highs", model, outcome, 0, target("highs1.7-raw"), LD_LIBRARY_PATH=libraries)


def highspy(model: str, outcome: Outcome, target: Target) -> None:
    import highspy

    solver = highspy.Highs()
    for key, value in (highs_options(outcome) | {"output_flag": False}).items():
        solver.setOptionValue(key, value)
    solver.readModel(model)
    solver.run()
    for style, name in {0: "raw", 1: "pretty", 4: "sparse"}.items():
        solver.writeSolution(target(f"highspy-{name}"), style)


def cbc_steps(outcome: Outcome) -> list[str]:
    return {
        Outcome.STOPPED: ["-sec", "1", "-solve"],
        Outcome.GAP: ["-ratioGap", str(WIDE_GAP), "-solve"],
        Outcome.NONE: ["-heuristics", "off", "-maxNodes", "0", "-solve"],
        Outcome.RELAXED: ["-initialSolve"],
    }.get(outcome, ["-ratioGap", "0", "-solve"])


def new_cbc(model: str, outcome: Outcome, target: Target) -> None:
    run(str(VERSIONS / "cbcbox/cbc_dist/bin/cbc"), model, *cbc_steps(outcome), "-solu", target("cbcdev-normal"))


def cbc(model: str, outcome: Outcome, target: Target) -> None:
    steps = cbc_steps(outcome)
    for style in ["normal", "all", "csv"]:
        steps += ["-printingOptions", style, "-solu", target(f"cbc-{style}")]
    run("cbc", model, *steps)


def glpk(model: str, outcome: Outcome, target: Target) -> None:
    options = {
        Outcome.STOPPED: ["--tmlim", "1"],
        Outcome.GAP: ["--mipgap", str(WIDE_GAP)],
        Outcome.NONE: ["--tmlim", "0"],
        Outcome.RELAXED: ["--nomip"],
    }.get(outcome, [])
    run("glpsol", "--freemps", model, *options, "-w", target("glpk-w"), "-o", target("glpk-o"))


def lp_solve(model: str, outcome: Outcome, target: Target) -> None:
    options = {
        Outcome.STOPPED: ["-timeout", "1"],
        Outcome.GAP: ["-gr", str(WIDE_GAP)],
        # Branching to the floor first finds nothing for long.
        Outcome.NONE: ["-timeout", "1", "-b", "-1"],
        Outcome.RELAXED: ["-noint"],
    }.get(outcome, [])
    styles = {"s3": ["-S3"], "s4": ["-S4"], "improving": ["-S3", "-i"], "nonzero": ["-ia"]}
    for style, flags in styles.items() if outcome is Outcome.OPTIMAL else [("s3", ["-S3"])]:
        Path(target(f"lp_solve-{style}")).write_text(run("lp_solve", "-fmps", model, *options, *flags))


def scip(model: str, outcome: Outcome, target: Target) -> None:
    import pyscipopt

    limits: dict[Outcome, dict[str, float | int]] = {
        Outcome.STOPPED: {"limits/solutions": 1},
        Outcome.GAP: {"limits/gap": 10.0},
        Outcome.NONE: {"limits/time": 0.0},
    }
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(model)
    solver.setParams(limits.get(outcome, {}))
    if outcome is Outcome.RELAXED:
        solver.relax()
    solver.optimize()
    solver.writeBestSol(target("scip-python"))
    # The wheel has no `scip` program, but its library holds the program's shell.
    settings = " ".join(f"set {key.replace('/', ' ')} {value}" for key, value in limits.get(outcome, {}).items())
    if outcome is not Outcome.RELAXED:
        script = f"{settings} read {model} optimize write solution {target('scip-shell')} quit"
        run(str(ROOT / "scripts/scip_from_wheel.py"), "-c", script)


def gurobi(model: str, outcome: Outcome, target: Target) -> None:
    import gurobipy

    solver = gurobipy.read(model, gurobipy.Env(params={"OutputFlag": 0}))
    if outcome is Outcome.RELAXED:
        solver = solver.relax()
    limits = {
        Outcome.STOPPED: ("SolutionLimit", 1),
        Outcome.GAP: ("MIPGap", WIDE_GAP),
        Outcome.NONE: ("TimeLimit", 0),
    }
    if outcome in limits:
        solver.setParam(*limits[outcome])
    solver.optimize()
    for style in ["json", "sol"] if solver.SolCount else ["json"]:
        written = Path(model).with_name(f"gurobi.{style}")
        solver.write(str(written))
        shutil.move(written, target(f"gurobi-{style}"))


def cplex(model: str, outcome: Outcome, target: Target) -> None:
    import cplex

    # It writes no file without a solution.
    if outcome in (Outcome.NONE, Outcome.INFEASIBLE):
        return
    solver = cplex.Cplex()
    solver.set_log_stream(None)
    solver.set_results_stream(None)
    solver.read(model)
    if outcome is Outcome.RELAXED:
        solver.set_problem_type(solver.problem_type.LP)
    elif outcome is Outcome.STOPPED:
        solver.parameters.mip.limits.solutions.set(1)
    elif outcome is Outcome.GAP:
        solver.parameters.mip.tolerances.mipgap.set(WIDE_GAP)
    solver.solve()
    solver.solution.write(target("cplex-xml"))


def xpress(model: str, outcome: Outcome, target: Target) -> None:
    import xpress

    # It writes no file for an infeasible model.
    if outcome is Outcome.INFEASIBLE:
        return
    solver = xpress.problem()
    solver.controls.outputlog = 0
    solver.readProb(model)
    limits: dict[Outcome, dict[str, float | int]] = {
        Outcome.STOPPED: {"maxmipsol": 1},
        Outcome.GAP: {"miprelstop": WIDE_GAP},
        Outcome.NONE: {"maxnode": 0, "heuremphasis": 0, "cutstrategy": 0},
    }
    solver.setControl(limits.get(outcome, {}))
    if outcome is Outcome.RELAXED:
        solver.lpOptimize()
    else:
        solver.mipOptimize()
    written = Path(model).with_name("xpress.slx")
    solver.writeSlxSol(str(written))
    shutil.move(written, target("xpress-slx"))


def copt(model: str, outcome: Outcome, target: Target) -> None:
    import coptpy

    # It writes no file without a solution.
    if outcome not in (Outcome.OPTIMAL, Outcome.GAP, Outcome.RELAXED):
        return
    solver = coptpy.Envr().createModel()
    solver.setParam("Logging", 0)
    solver.read(model)
    solver.setParam("RelGap", WIDE_GAP if outcome is Outcome.GAP else 0)
    if outcome is Outcome.RELAXED:
        solver.solveLP()
    else:
        solver.solve()
    solver.write(target("copt-sol"))
    if outcome is Outcome.OPTIMAL:
        solver.write(str(Path(target("copt-sol")).with_name("unread.copt.json")))


ALL = [highs, old_highs, highspy, cbc, new_cbc, glpk, lp_solve, scip, gurobi, cplex, xpress, copt]
SOLVERS = {solver.__name__: solver for solver in ALL}


def remake(schedgen: str, outcome: Outcome, solvers: list[str], folder: Path) -> None:
    plant, *options = MODELS[outcome]
    with tempfile.TemporaryDirectory() as scratch:
        model, map_file = f"{scratch}/model.mps", folder / f"{outcome.value}.map"
        # From standard input, so that the map names no plant file.
        subprocess.run(
            [schedgen, "emit", "-", "-o", model, "--map", str(map_file), *options],
            input=(PLANTS / plant).read_bytes(),
            check=True,
        )
        for name in solvers:
            SOLVERS[name](model, outcome, lambda style: str(folder / f"{outcome.value}.{style}.sol"))
        # CPLEX records the model's path.
        for file in folder.glob(f"{outcome.value}.*.sol"):
            file.write_text(file.read_text().replace(f"{scratch}/", ""))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--schedgen", default=str(ROOT / "target/release/schedgen"))
    parser.add_argument("--only", nargs="+", choices=SOLVERS, help="keep the other solvers' files")
    arguments = parser.parse_args()
    folder = ROOT / "tests/fixtures/solutions"
    if not arguments.only:
        shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    for outcome in Outcome:
        remake(arguments.schedgen, outcome, arguments.only or list(SOLVERS), folder)


if __name__ == "__main__":
    main()
