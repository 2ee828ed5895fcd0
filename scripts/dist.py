#!/usr/bin/env python3
"""Builds what a release carries: a wheel and an archive for Linux, the same for Windows, and their checksums."""

import argparse
import hashlib
import platform
import shutil
import subprocess
import sys
import tempfile
import zipfile
from os import environ
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WINDOWS = "x86_64-pc-windows-gnu"
MINGW = "x86_64-w64-mingw32-gcc"
COMPLETIONS = {"bash": "schedgen.bash", "zsh": "_schedgen", "fish": "schedgen.fish", "powershell": "schedgen.ps1"}


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def lacking_for_windows() -> str | None:
    libraries = output_of(environ.get("RUSTC", "rustc"), "--print", "target-libdir", "--target", WINDOWS)
    if not Path(libraries.strip()).is_dir():
        return f"Rust's library for it (rustup target add {WINDOWS})"
    return None if shutil.which(MINGW) else f"{MINGW} (apt-get install gcc-mingw-w64-x86-64-win32)"


def build_wheel(maturin: list[str], folder: Path) -> Path:
    subprocess.run([*maturin, "--out", folder], cwd=ROOT, check=True)
    [wheel] = folder.glob("*.whl")
    return wheel


def unpack_program(wheel: Path, folder: Path) -> Path:
    """The archive takes its program from the wheel, so that a test of one is a test of both."""
    with zipfile.ZipFile(wheel) as packed:
        [member] = (name for name in packed.namelist() if ".data/scripts/" in name)
        program = folder / Path(member).name
        program.write_bytes(packed.read(member))
    program.chmod(0o755)
    return program


def add_manual(folder: Path, native_program: Path) -> None:
    for name in output_of("cargo", "package", "--list", "--locked", "--allow-dirty").splitlines():
        if name.startswith(("docs/", "examples/", "grammar/", "README.md", "LICENSE")):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / name, folder / name)
    (folder / "completions").mkdir()
    for shell, name in COMPLETIONS.items():
        (folder / "completions" / name).write_text(output_of(native_program, "completions", shell), "utf-8")
    (folder / "schedgen.1").write_text(output_of(native_program, "man"), "utf-8")


def build(maturin: list[str], with_windows: bool, work: Path) -> list[Path]:
    systems: list[tuple[str, list[str], str]] = [(f"linux-{platform.machine()}", [], "gztar")]
    if with_windows:
        systems.append(("windows-x86_64", ["--target", WINDOWS], "zip"))
    files, programs = [], []
    for system, flags, packing in systems:
        wheel = build_wheel(maturin + flags, work / system)
        folder = work / f"schedgen-{wheel.name.split('-')[1]}-{system}"
        folder.mkdir()
        programs.append(unpack_program(wheel, folder))
        add_manual(folder, native_program=programs[0])
        files += [wheel, Path(shutil.make_archive(str(folder), packing, work, folder.name, owner="root", group="root"))]
    sums = work / "SHA256SUMS"
    sums.write_text("".join(f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in files))
    return [*files, sums]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder for the files; those of an earlier build are removed")
    parser.add_argument("--profile", default="release", help="Cargo's profile")
    parser.add_argument("--maturin", default="maturin")
    args = parser.parse_args()
    if sys.platform != "linux":
        sys.exit("error: releases are built on Linux; `pip wheel .` builds a wheel for this system")
    lacking = lacking_for_windows()
    with tempfile.TemporaryDirectory() as work:
        try:
            files = build([args.maturin, "build", "--profile", args.profile], lacking is None, Path(work))
        except subprocess.CalledProcessError as failure:
            sys.exit(f"error: {failure.cmd[0]} failed with status {failure.returncode}")
        args.out.mkdir(parents=True, exist_ok=True)
        for ending in ("whl", "tar.gz", "zip"):
            for old in args.out.glob(f"schedgen-*.{ending}"):
                old.unlink()
        for file in files:
            print(shutil.copy(file, args.out))
    if lacking:
        print(f"warning: nothing was built for Windows, which needs {lacking}", file=sys.stderr)


if __name__ == "__main__":
    main()
