"""What takes cargo to try: adding a model to a copy of the workspace, and programs that use the core."""

import ast
import functools
import os
import shutil
import subprocess

import pytest
from support import INVENTED, ROOT

USE = """//! Uses the invented model.
use projector_core::models::dell_x100::{self, Command, FanSpeed, Volume};

fn main() -> projector_core::Result<()> {
    let mut projector = dell_x100::open("emulator")?;
    projector.set(FanSpeed::HighAltitude)?;
    println!("{} {}", projector.get::<FanSpeed>()?, Command::VolumeWrite(Volume::MAX).request()?.frame());
    Ok(())
}
"""
HOSTILE = r'''doc: "\"\"\" \\\" \n import os # <b>x</b> | ```"'''
OWN_PACKAGE = """[package]
name = "own"
edition = "{edition}"

[dependencies]
projector-core = {{ path = "{root}/projector-core", features = {features} }}

[build-dependencies]
projector-codegen = {{ path = "{root}/codegen" }}

[profile.dev]
debug = "line-tables-only"
"""
OWN_PROGRAM = """\
// A dependency such as serde_json would make this ambiguous.
const _: fn(u32) -> bool = |hours| hours == 8u8.into();
mod x100 {
    projector_core::include_model!("x100");
}

fn main() -> projector_core::Result<()> {
    let mut projector = x100::open("emulator")?;
    projector.set(x100::Volume::MAX)?;
    println!("{}", projector.get::<x100::Volume>()?);
    Ok(())
}
"""
# One model is public, and the other is private and never used.
STRICT_LIBRARY = """\
#![deny(warnings, unused, unreachable_pub, unused_qualifications, redundant_imports, rust_2018_idioms)]
#![forbid(unsafe_code, unused_imports, unused_variables, unused_results, trivial_casts, trivial_numeric_casts)]
#![forbid(clippy::indexing_slicing, clippy::as_conversions, clippy::arithmetic_side_effects)]
#![forbid(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::unreachable)]

pub mod x300 {
    projector_core::include_model!("extending");
}

mod x100 {
    projector_core::include_model!("x100");
}
"""

# They share a target folder, and would only wait for each other.
pytestmark = pytest.mark.xdist_group("copy")


def cargo_in(folder, *arguments, status=0):
    env = {**os.environ, "CARGO_TARGET_DIR": str(ROOT / "target" / "copy"), "CARGO_TERM_COLOR": "never"}
    done = subprocess.run(["cargo", *arguments], cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done


@pytest.mark.timeout(1800)
def test_a_model_is_one_file(tmp_path):
    copy = tmp_path / "workspace"
    shutil.copytree(
        ROOT,
        copy,
        ignore=shutil.ignore_patterns("target", ".git", ".venv", "node_modules", "dist", ".*_cache"),
        copy_function=shutil.copy,
    )

    cargo = functools.partial(cargo_in, copy)
    example = ("run", "-p", "projector-core", "--example", "use")
    (copy / "projector-core" / "examples").mkdir(exist_ok=True)
    (copy / "projector-core" / "examples" / "use.rs").write_text(USE)
    assert "dell_x100" in cargo(*example, status=101).stderr

    spec, text = copy / "spec" / "x100.yaml", INVENTED.read_text().replace('doc: "How hard the fan works"', HOSTILE)
    spec.write_text(text)
    built = cargo(*example)
    assert built.stdout == "high-altitude be ef 10 06 00 18 db 11 11 02 00 68 1e\n" and "warning" not in built.stderr

    (copy / "README.md").write_text("Another file changes.")
    assert "Compiling" not in cargo(*example).stderr

    assert "docs/models/dell-x100.md is stale" in cargo("regenerate", "--check", status=1).stderr
    cargo("regenerate")
    assert r"&lt;b&gt;x&lt;/b&gt; \| \`\`\`" in (copy / "docs" / "models" / "dell-x100.md").read_text()
    stub = ast.parse((copy / "projector-py" / "python" / "projector" / "_settings.pyi").read_text())
    getter = next(node for node in ast.walk(stub) if getattr(node, "name", "") == "fan_speed")
    assert ast.get_docstring(getter).startswith('""" \\" import os')

    spec.write_text(text.replace("0xbfc7", "0xbf7c"))
    failed = cargo(*example, status=101).stderr
    assert "spec/x100.yaml:9:" in failed and "listed 0xbf7c, computed 0xbfc7" in failed and "panicked" not in failed

    spec.unlink()
    assert "dell_x100" in cargo(*example, status=101).stderr


def write_package(folder, edition="2024", features=()):
    (folder / "src").mkdir()
    manifest = OWN_PACKAGE.format(root=ROOT.as_posix(), edition=edition, features=list(features))
    (folder / "Cargo.toml").write_text(manifest)
    shutil.copy(ROOT / "Cargo.lock", folder)


@pytest.mark.timeout(1800)
@pytest.mark.parametrize("edition", ["2018", "2024"])
def test_generated_code_passes_a_users_strict_lints(tmp_path, edition):
    write_package(tmp_path, edition, features=["serde"])
    shutil.copy(ROOT / "tests" / "build.rs", tmp_path)
    shutil.copytree(INVENTED.parent, tmp_path / "fixtures")
    (tmp_path / "src" / "lib.rs").write_text(STRICT_LIBRARY)
    cargo_in(tmp_path, "clippy")


@pytest.mark.timeout(1800)
def test_a_users_own_spec_is_checked_at_every_build(tmp_path):
    write_package(tmp_path)
    (tmp_path / "build.rs").write_text('fn main() {\n    projector_codegen::generate("x100.yaml").unwrap();\n}\n')
    (tmp_path / "src" / "main.rs").write_text(OWN_PROGRAM)

    def run_with(spec, status=0):
        (tmp_path / "x100.yaml").write_text(spec)
        return cargo_in(tmp_path, "run", status=status)

    text = INVENTED.read_text()
    built = run_with(text)
    assert built.stdout == "30\n" and "warning" not in built.stderr
    assert run_with(text.replace("[0, 30]", "[0, 40]")).stdout == "40\n"
    failed = run_with(text.replace("0xbfc7", "0xbf7c"), status=101).stderr
    assert "--> x100.yaml:9:" in failed and "listed 0xbf7c, computed 0xbfc7" in failed

    (tmp_path / "copy.yaml").write_text(text)
    steps = (f'projector_codegen::generate("{name}.yaml").unwrap();' for name in ("x100", "copy"))
    (tmp_path / "build.rs").write_text(f"fn main() {{ {' '.join(steps)} }}")
    assert 'x100.yaml and copy.yaml are both called "' in run_with(text, status=101).stderr
