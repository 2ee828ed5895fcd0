"""A folder of plants with the values that its expected.tsv lists."""

import csv
from dataclasses import dataclass
from pathlib import Path

from timing import ACCURACY, Result, percent, share_above


@dataclass
class ListedPlant:
    path: Path
    name: str
    listed: dict[str, str]

    @property
    def family(self) -> str:
        return self.name.partition("-")[0].lower()

    def value(self, column: str) -> float | None:
        text = self.listed.get(column, "-")
        return None if text == "-" else float(text)


def find_plants(folder: Path) -> list[ListedPlant]:
    rows = {
        (table.parent, row["plant"]): row
        for table in folder.rglob("expected.tsv")
        for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")
    }
    paths = sorted([*folder.rglob("*.sch"), *folder.rglob("*.sch.gz")])
    names = {path: path.name.removesuffix(".gz").removesuffix(".sch") for path in paths}
    return [ListedPlant(path, name, rows.get((path.parent, name), {})) for path, name in names.items()]


def versus(result: Result, listed: float | None) -> str:
    if listed is None:
        return "-"
    if result.bound > listed * (1 + ACCURACY):
        return "BOUND TOO HIGH"
    excess = share_above(result.value, listed)
    return "same" if abs(excess) <= ACCURACY else percent(excess)
