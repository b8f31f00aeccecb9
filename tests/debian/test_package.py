"""The Debian package that $PACKAGE names. dpkg installs it into a folder, so that this computer stays as it is."""

import os
import shlex
import subprocess

import pytest
from service import Service
from support import system_program

PACKAGE = os.environ.get("PACKAGE", "")
EMULATORS = {"arm64": ("qemu-aarch64", "aarch64-linux-gnu"), "armhf": ("qemu-arm", "arm-linux-gnueabihf")}


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def dpkg(root, *arguments):
    forced = "--force-not-root,script-chrootless,depends,architecture"
    return run(system_program("dpkg"), f"--root={root}", f"--log={root}.log", forced, *arguments)


@pytest.fixture
def root(tmp_path):
    (tmp_path / "root").mkdir()
    dpkg(tmp_path / "root", "--install", PACKAGE)
    return tmp_path / "root"


def program(root):
    architecture = run("dpkg-deb", "--field", PACKAGE, "Architecture").strip()
    if architecture == run("dpkg", "--print-architecture").strip():
        return [root / "usr/bin/projector"]
    emulator, libraries = EMULATORS[architecture]
    return [system_program(emulator), "-L", f"/usr/{libraries}", root / "usr/bin/projector"]


def test_lintian_finds_no_error_and_no_warning():
    # The project has no address yet.
    run(system_program("lintian"), "--fail-on=error,warning", "--suppress-tags=bogus-mail-host", PACKAGE)


def test_the_unit_is_sound_and_not_enabled(root, tmp_path):
    unit = (root / "usr/lib/systemd/system/projector.service").read_text()
    (tmp_path / "projector.service").write_text(unit.replace("=/usr/bin/", f"={root}/usr/bin/"))
    assert run(system_program("systemd-analyze"), "verify", "--man=no", tmp_path / "projector.service") == ""
    assert not (root / "etc/systemd").exists()


def test_set_up_and_serve_as_the_unit_does_then_upgrade_and_purge(root, tmp_path):
    settings, rooms = root / "etc/projector/service.env", root / "etc/projector/rooms.toml"
    secrets = dict(word.split("=") for word in shlex.split(settings.read_text(), comments=True))
    assert settings.stat().st_mode & 0o077 == 0 and len(secrets["PROJECTOR_TOKEN"]) == 32
    run(*program(root), "--config", rooms, "setup", "--port", "emulator", "--model", "4210x", "--name", "hall")

    unit = (root / "usr/lib/systemd/system/projector.service").read_text()
    words = unit.split("ExecStart=")[1].splitlines()[0].replace("/etc/", f"{root}/etc/").split()[1:-1]
    words[words.index("0.0.0.0:8352")] = "127.0.0.1:0"
    env = {**secrets, "STATE_DIRECTORY": str(tmp_path), "PROJECTOR_RUNTIME_DIR": str(tmp_path)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    service = Service(subprocess.Popen([*program(root), *words], env=env, **pipes), "hall")
    try:
        assert service.ask("GET", service.path)[0] == 401
        token = f"Bearer {secrets['PROJECTOR_TOKEN']}"
        assert service.ask("PATCH", service.path, {"volume": 3}, Authorization=token)[1]["settings"]["volume"] == 3
    finally:
        assert service.stop() == ""

    before = settings.read_text()
    dpkg(root, "--install", PACKAGE)
    assert settings.read_text() == before
    dpkg(root, "--purge", "projector-rs232")
    assert [path for path in root.rglob("*") if path.is_file() and "dpkg" not in path.parts] == [rooms]
