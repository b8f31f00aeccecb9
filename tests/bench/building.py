"""What depending on the core costs a Rust program."""

from __future__ import annotations

import functools
import shutil
import tempfile
from pathlib import Path

from measuring import ROOT, medians, report, run

# Not the last release: against a mark that moves, the cost could grow by a fifth each time.
BASELINE = "2df823f768794d6cab0384bd2306faf40ac3580d"
PROGRAM = 'fn main() { projector_core::models::dell_4210x::open("emulator").unwrap(); }'


def new_program(folder: Path, workspace: Path) -> Path:
    run("cargo", "new", "--vcs=none", str(folder))
    (folder / "src" / "main.rs").write_text(PROGRAM)
    with (folder / "Cargo.toml").open("a") as manifest:
        manifest.write(f'projector-core = {{ path = "{workspace / "projector-core"}" }}\n')
    shutil.copy(workspace / "Cargo.lock", folder)
    run("cargo", "fetch", f"--manifest-path={folder}/Cargo.toml")
    return folder


def build_afresh(program: Path) -> None:
    shutil.rmtree(program / "target", ignore_errors=True)
    run("cargo", "build", "--offline", f"--manifest-path={program}/Cargo.toml", f"--target-dir={program}/target")


def clean_build() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run("git", "-C", str(ROOT), "archive", f"--output={folder}/baseline.tar", BASELINE)
        shutil.unpack_archive(folder / "baseline.tar", folder / "baseline")
        programs = new_program(folder / "now", ROOT), new_program(folder / "then", folder / "baseline")
        now, then = medians(5, *(functools.partial(build_afresh, program) for program in programs))
    report(f"Clean build of a dependent / at {BASELINE[:7]}", now / then, 1.2, f"{now:.1f} s / {then:.1f} s")
