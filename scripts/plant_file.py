"""Reads, for the peers, the part of the plant language that benchmark plants are written in."""

import gzip
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

CLEAN = "clean"


class Unsupported(Exception):
    """The plant says something that the peers' models do not."""


@dataclass
class Tech:
    name: str
    # For the product's whole volume.
    duration: float
    machines: list[str]
    # The units of each resource.
    needs: dict[str, int] = field(default_factory=dict)


@dataclass
class Product:
    """A product with steps is one of these for each step."""

    name: str
    volume: float
    release: float = 0
    deadline: float | None = None
    due: float | None = None
    weight: float = 1
    after: list[str] = field(default_factory=list)
    within: float | None = None
    techs: list[Tech] = field(default_factory=list)


@dataclass
class Plant:
    machines: list[str] = field(default_factory=list)
    resources: dict[str, int] = field(default_factory=dict)
    products: list[Product] = field(default_factory=list)
    # By machine, and the technologies before and after.
    setups: dict[tuple[str, str, str], float] = field(default_factory=dict)

    def times(self) -> Iterator[float]:
        yield from self.setups.values()
        for product in self.products:
            yield from (product.release, product.deadline or 0, product.due or 0)
            yield from (tech.duration for tech in product.techs)


def read_plant(path: Path) -> Plant:
    text = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode()
    lines = (words for line in text.splitlines() if (words := line.partition("#")[0].split()))
    plant = Plant()
    for words in lines:
        match words:
            case ["plant" | "time", *_] | ["split", "no"] | ["preemptive", "no"]:
                pass
            case ["machines", *names]:
                plant.machines += names
            case ["product", name, "volume", volume, *clauses]:
                plant.products.append(read_product(name, float(volume), clauses))
            case ["tech", name, "rate", rate, "on", *machines] if set(machines) <= set(plant.machines):
                product = plant.products[-1]
                product.techs.append(Tech(name, product.volume / float(rate), machines))
            case ["tech", "takes", time, *clauses]:
                plant.products[-1].techs.append(read_tech(plant.products[-1].name, float(time), clauses))
            case ["resource", name, units]:
                plant.resources[name] = int(units)
            case ["step", _] if not plant.products[-1].techs:
                pass
            case ["step", name] | ["step", name, "within", _] if plant.products[-1].due is None:
                earlier, within = plant.products[-1], float(words[3]) if "within" in words else None
                plant.products.append(
                    Product(f"{earlier.name}.{name}", earlier.volume, after=[earlier.name], within=within)
                )
            case ["setup", "*", "needs", crew] if plant.resources[crew] >= len(plant.machines):
                pass
            case ["setup", machine, "matrix"]:
                read_matrix(plant, machine, lines)
            case ["setup", machine, "clean", "->", tech, time] if "*" not in machine + tech:
                plant.setups[machine.rstrip(":"), CLEAN, tech] = float(time)
            case _:
                raise Unsupported(" ".join(words))
    return plant


def read_product(name: str, volume: float, clauses: list[str]) -> Product:
    product = Product(name, volume)
    while clauses:
        match clauses:
            case ["release" | "deadline" | "due" | "weight" as clause, value, *clauses]:
                setattr(product, clause, float(value))
            case ["after", *names] if "wait" not in names:
                product.after, clauses = names, []
            case _:
                raise Unsupported(" ".join(clauses))
    return product


def read_tech(name: str, duration: float, clauses: list[str]) -> Tech:
    held, _, needs = " ".join(clauses).partition("needs")
    units = {resource: int(count) for count, resource in (need.split() for need in needs.split(",") if need)}
    return Tech(name, duration, held.split()[1:], units)


def read_matrix(plant: Plant, machine: str, lines: Iterator[list[str]]) -> None:
    columns = next(lines)
    for row, *cells in lines:
        if row == "end":
            return
        for column, cell in zip(columns, cells, strict=True):
            if cell != "-":
                plant.setups[machine, row, column] = float(cell)
