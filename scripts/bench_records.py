"""Published plants of real size: the built-in search beside PyJobShop, against the best known values."""

import math
import os
import statistics
from collections import defaultdict
from dataclasses import dataclass

from listed import ListedPlant, versus
from timing import (
    ACCURACY,
    THREADS,
    Result,
    limit_or,
    percent,
    print_heading,
    print_row,
    share_above,
    solve,
    solve_with_peer,
)


@dataclass
class Entry:
    name: str
    listed: float
    own: Result
    peer: Result


def records(plants: list[ListedPlant]) -> None:
    limit, has_peer = limit_or(10), not os.environ.get("BENCH_NO_PEER")
    columns = ["Value", "Against listed", "Bound", "Seconds"]
    title = f"Records, {limit:g} s on {THREADS} cores"
    print_heading(title, ["Plant", "Listed", *columns, *(f"PyJobShop: {column.lower()}" for column in columns)])
    families: dict[str, list[Entry]] = defaultdict(list)
    for plant in plants:
        listed = float(plant.listed["value"])
        own = solve(plant.path, f"--minimise {plant.listed['objective']}", limit)
        peer = solve_with_peer("pyjobshop", plant.path, limit) if has_peer else Result(0, status="skipped")
        print_row([plant.name, f"{listed:g}", *cells(own, listed), *cells(peer, listed)])
        families[plant.family].append(Entry(plant.name, listed, own, peer))
    print_means(families)
    if has_peer:
        print_peers_wins([entry for entries in families.values() for entry in entries])


def cells(result: Result, listed: float) -> list[str]:
    if not math.isfinite(result.value):
        return [result.status, "-", "-", f"{result.seconds:.1f}"]
    bound = "proved" if result.is_proved else percent(share_above(result.bound, listed))
    return [f"{result.value:.7g}", versus(result, listed), bound, f"{result.seconds:.1f}"]


def print_means(families: dict[str, list[Entry]]) -> None:
    columns = ["Value", "Bound", "With a schedule"]
    peers = [f"PyJobShop: {column.lower()}" for column in columns]
    print_heading("Means against the listed values", ["Family", *columns, *peers])
    for family, entries in families.items():
        own = means([(entry.own, entry.listed) for entry in entries])
        peer = means([(entry.peer, entry.listed) for entry in entries])
        print_row([family, *own, *peer])


def means(results: list[tuple[Result, float]]) -> list[str]:
    """Over the plants for which there is a schedule."""
    solved = [(result, listed) for result, listed in results if math.isfinite(result.value)]
    values = [share_above(result.value, listed) for result, listed in solved]
    bounds = [share_above(result.bound, listed) for result, listed in solved]
    shown = [percent(statistics.mean(shares)) if shares else "-" for shares in (values, bounds)]
    return [*shown, f"{len(solved)} of {len(results)}"]


def print_peers_wins(entries: list[Entry]) -> None:
    wins = {
        "better schedule": [entry.name for entry in entries if entry.peer.value < entry.own.value * (1 - ACCURACY)],
        "higher bound": [entry.name for entry in entries if entry.peer.bound > entry.own.bound * (1 + ACCURACY)],
    }
    print("\nPyJobShop's limit is for its solver; its seconds include building its model.")
    for what, names in wins.items():
        print(f"It has the {what} on {', '.join(names) or 'no plant'}.")
