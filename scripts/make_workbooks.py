#!/usr/bin/env python3
"""Writes tests/fixtures/workbooks with openpyxl and LibreOffice, so that the tests read what other programs save.

planner.* all hold the plant of planner.sch there, with the habits of real files.
"""

import subprocess
import tempfile
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from openpyxl import Workbook

FOLDER = Path(__file__).resolve().parent.parent / "tests/fixtures/workbooks"
Rows = list[list[Any]]


def sheets(volume: int | str) -> dict[str, Rows]:
    """`volume` is the first order's: 90, or a formula."""
    return {
        "Read me": [["Week 1, as agreed on Friday"]],
        "Orders": [
            ["Open orders"],
            [],
            ["Order no.", "SKU", "Customer", "Qty", "Due date", "Release", "Priority"],
            [None, None, None, "cases"],
            [1001, 4711, "Ahl", volume, date(2027, 1, 5), None, 1],
            [1002, "007", "Berg", 45, datetime(2027, 1, 6, 14, 30), "05.01.2027 08:00", 2],
            [1003, "Water", "Ahl", "140", 46394, "n/a", 2],
            ["Total", None, None, "=SUM(D5:D7)"],
        ],
        "Rates": [
            ["Line", "Item", "Cases per hour"],
            ["L1", "4711", 9],
            [None, "007", 7.5],
            [None, 7, 3],
            ["L2", "Water | 4711", 10],
            ["L2", "007", "n/a"],
            ["L2", "Gin", "#REF!"],
        ],
        "Changeovers": [
            ["Wash times in minutes"],
            ["to \\ from", 4711, "007", "Water", "Tonic", "CLEAN"],
            [4711, "n/a", 45, time(0, 30), 20, 15],
            ["007", timedelta(minutes=90), None, 30, 20, 15],
            ["Water", "1:15", "x", None, 60, 15],
            ["Tonic", 10, 10, 10, None, 15],
        ],
        "Machines": [["Line", "Current product"], ["L1", "CLEAN"], ["L2", "Tonic"]],
        "Shifts": [["Machine", "Days", "Start", "End"], ["*", "Mon-Fri", time(6), time(22)], ["L1", "Fri", "22:00", 6]],
        "Downtime": [["Line", "From", "To", "Reason"], ["L2", datetime(2027, 1, 5, 12), date(2027, 1, 5), "Service"]],
        "Settings": [["plant", "Planner"], ["time", "h"], ["start", datetime(2027, 1, 4, 6)], ["split", False]],
    }


def write(path: Path, volume: int | str) -> None:
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets(volume).items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook["Orders"].merge_cells("A1:G1")
    workbook["Rates"].merge_cells("A2:A4")
    # A cell with a format and no value makes the sheet claim a million rows.
    workbook["Downtime"]["Z1000000"].number_format = "0.00"
    workbook.save(path)


def save_with_libreoffice(source: Path, extension: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        command = ["soffice", f"-env:UserInstallation=file://{scratch}", "--headless", "--convert-to", extension]
        subprocess.run([*command, "--outdir", scratch, str(source)], check=True, capture_output=True)
        saved = Path(scratch, source.name).with_suffix(f".{extension}")
        (FOLDER / f"planner.libreoffice.{extension}").write_bytes(saved.read_bytes())


def main() -> None:
    write(FOLDER / "planner.openpyxl.xlsx", 90)
    write(FOLDER / "uncomputed.xlsx", "=2*45")
    for extension in ["xlsx", "xls", "ods"]:
        save_with_libreoffice(FOLDER / "uncomputed.xlsx", extension)


if __name__ == "__main__":
    main()
