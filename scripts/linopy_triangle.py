#!/usr/bin/env python3
"""The peer in the export benchmark: the preemptive `triangle` model in vectorised linopy.

Usage: linopy_triangle.py PLANT.json EVENTS MODEL.lp
"""

import json
import sys
import time
from pathlib import Path

import linopy
import numpy as np
import pandas as pd
import xarray as xr


def main() -> None:
    began = time.perf_counter()
    plant = json.loads(Path(sys.argv[1]).read_text())
    volumes, rates, setups = (np.array(plant[key]) for key in ("volumes", "rates", "setups"))
    product_of: np.ndarray = np.arange(len(rates)) // (len(rates) // len(volumes))
    longest = (volumes[product_of] / rates).reshape(len(volumes), -1).max(axis=1)
    big_m = longest.sum() + len(volumes) * setups[:, 3].max()
    techs, events = pd.RangeIndex(len(rates), name="u"), pd.RangeIndex(int(sys.argv[2]), name="n")

    model = linopy.Model()
    w = model.add_variables(coords=[techs, events], name="w", binary=True)
    s = model.add_variables(coords=[techs, events], name="s")
    f = model.add_variables(coords=[techs, events], name="f")
    cmax = model.add_variables(lower=0, name="cmax")
    s_next, w_next = (x.isel(n=slice(1, None)).assign_coords(n=events[:-1]) for x in (s, w))
    f_now = f.isel(n=slice(None, -1))
    first, second = (xr.DataArray(setups[:, column].astype(int), dims="pair") for column in (1, 2))
    factor = xr.DataArray(setups[:, 3] + big_m, dims="pair")
    made = (f - s) * xr.DataArray(rates, coords=[techs])

    model.add_objective(1 * cmax)
    model.add_constraints(f - cmax <= 0)
    for users in plant["users"]:
        model.add_constraints(w.isel(u=users).sum("u") <= 1)
    model.add_constraints(s_next - f_now >= 0)
    model.add_constraints(
        s_next.to_linexpr().isel(u=second).drop_vars("u")
        - f_now.to_linexpr().isel(u=first).drop_vars("u")
        - factor * w_next.to_linexpr().isel(u=second).drop_vars("u")
        >= -big_m
    )
    model.add_constraints(s - big_m * w >= -big_m)
    model.add_constraints(f - s >= 0)
    model.add_constraints(f - s - xr.DataArray(longest[product_of], coords=[techs]) * w <= 0)
    by_product = made.sum("n").groupby(xr.DataArray(product_of, coords=[techs], name="i")).sum()
    model.add_constraints(by_product >= xr.DataArray(volumes, coords=[pd.RangeIndex(len(volumes), name="i")]))
    model.to_file(sys.argv[3], progress=False)
    seconds = time.perf_counter() - began
    print(f"version {linopy.__version__}, {model.nvars} columns, {model.ncons} rows, {seconds:.2f} s after its imports")


if __name__ == "__main__":
    main()
