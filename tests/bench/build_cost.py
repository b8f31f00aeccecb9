"""What depending on the core costs a Rust program."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from measuring import ROOT, medians, report, run

PROGRAM = 'fn main() { projector_core::models::dell_4210x::open("emulator").unwrap(); }'


def new_program(folder: Path) -> Path:
    run("cargo", "new", "--vcs=none", str(folder))
    (folder / "src" / "main.rs").write_text(PROGRAM)
    with (folder / "Cargo.toml").open("a") as manifest:
        manifest.write(f'projector-core = {{ path = "{ROOT / "projector-core"}" }}\n')
    shutil.copy(ROOT / "Cargo.lock", folder)
    run("cargo", "fetch", f"--manifest-path={folder}/Cargo.toml")
    return folder


def build_afresh(program: Path) -> None:
    shutil.rmtree(program / "target", ignore_errors=True)
    run("cargo", "build", "--offline", f"--manifest-path={program}/Cargo.toml", f"--target-dir={program}/target")


def clean_build() -> None:
    with tempfile.TemporaryDirectory() as name:
        program = new_program(Path(name) / "program")
        [seconds] = medians(5, lambda: build_afresh(program))
        tree = run("cargo", "tree", "--offline", "--prefix=none", f"--manifest-path={program}/Cargo.toml").stdout
    crates = {tuple(line.split()[:2]) for line in tree.splitlines() if not line.startswith("program ")}
    report("Clean build of a dependent, s", seconds, 60, f"{len(crates)} crates")
