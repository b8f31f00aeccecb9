"""Follows docs/install.md in a booted Debian. `tests/run systemd` gives it $PACKAGE, $RELEASED_PACKAGE and $SUITE."""

import json
import os
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from machine import Machine, bootstrap
from support import INVENTED, ROOT, until

pytestmark = pytest.mark.timeout(600)

MANUAL = (ROOT / "docs/install.md").read_text()
SETTINGS = "/etc/projector/service.env"
SETUP = "sudo projector setup --port /dev/ttyUSB0 --name hall"
PASSWORD = r"a\b $c #d"

# A pty stands in for the adapter, with the owner and mode that udev would give it.
EMULATOR = """
[Service]
Type=notify
NotifyAccess=all
Environment="MODEL=--model 4210x"
EnvironmentFile=-/run/emulator.env
ExecStart=/bin/sh -c '/opt/projector $$MODEL emulate | { read pty; chgrp dialout $$pty; chmod 660 $$pty; \\
    ln -sf $$pty /dev/ttyUSB0; systemd-notify --ready; cat; }'
[Install]
WantedBy=multi-user.target
"""


class Debian(Machine):
    def install(self, package="new"):
        self.sh(f"sudo apt install -y /opt/{package}.deb", "admin")

    def set_up(self, package="new"):
        self.install(package)
        self.sh(f"{SETUP} --model 4210x; sudo systemctl enable --now projector", "admin")
        self.wait_for_service()

    def unit(self, name):
        return self.sh(f"systemctl show --value --property={name} projector")

    def token(self):
        return re.search(r"(?m)^PROJECTOR_TOKEN='?(\w+)", self.sh(f"sudo cat {SETTINGS}", "admin"))[1]

    def ask(self, options="", token=None):
        header = f"Authorization: Bearer {token or self.token()}"
        url = "http://127.0.0.1:8352/api/projectors/hall"
        return json.loads(self.sh(f"curl -sfm 20 -H '{header}' {options} {url}", "guest", check=False) or "{}")

    def wait_for_service(self, **options):
        until(lambda: "volume" in (state := self.ask(**options)).get("settings", {}) and state["reachable"])

    def restart(self):
        self.sh("sudo systemctl restart projector", "admin")

    def remembered_volume(self):
        """With the projector unplugged, only the state file can tell."""
        self.sh("systemctl stop projector emulator; rm /dev/ttyUSB0; systemctl start projector")
        return until(self.ask)["settings"].get("volume")

    def use_broker(self):
        self.sh(f"cd /etc/mosquitto; rm -f users; mosquitto_passwd -c -b users av '{PASSWORD}'; chown mosquitto users")
        self.write("/etc/mosquitto/conf.d/test.conf", "listener 1883 127.0.0.1\npassword_file /etc/mosquitto/users\n")
        self.sh("systemctl stop mosquitto; rm -f /var/lib/mosquitto/*; systemctl start mosquitto")
        self.sh("cat >>/etc/projector/rooms.toml", input='\n[mqtt]\nurl = "mqtt://av@127.0.0.1:1883"\n')

    def availability(self):
        listen = f"mosquitto_sub -h 127.0.0.1 -u av -P '{PASSWORD}' -C 1 -W 2 -t projector/hall/availability"
        return self.sh(listen, check=False)


@pytest.fixture(scope="module")
def booted():
    with tempfile.TemporaryDirectory(prefix="projector-systemd-") as folder:
        machine = Debian(Path(folder, "debian"))
        bootstrap(os.environ["SUITE"], machine.root)
        shutil.copyfile(os.environ["PACKAGE"], machine.root / "opt/new.deb")
        shutil.copyfile(os.environ["RELEASED_PACKAGE"], machine.root / "opt/released.deb")
        try:
            machine.boot()
            machine.sh("useradd -m admin; useradd -m guest; chmod 700 /home/*")
            machine.write("/etc/sudoers.d/admin", "Defaults !fqdn\nadmin ALL=NOPASSWD: ALL\n")
            machine.sh("dpkg -x /opt/new.deb /tmp/new; cp /tmp/new/usr/bin/projector /opt; rm -r /tmp/new")
            machine.write("/etc/systemd/system/emulator.service", EMULATOR)
            machine.sh("systemctl enable emulator")
            yield machine
        finally:
            machine.stop()


@pytest.fixture
def debian(booted):
    booted.sh("systemctl reset-failed; systemctl restart emulator; journalctl --rotate --vacuum-time=1us")
    yield booted
    print(booted.sh("journalctl -u projector -u emulator"))
    booted.sh("dpkg --purge projector-rs232; usermod -G '' guest")
    booted.sh("rm -rf /etc/projector /etc/systemd/system/projector.* /run/emulator.env /run/private/projector/*")
    booted.sh("systemctl daemon-reload")


def test_this_releases_lintian_finds_no_error_and_no_warning(debian):
    # The project has no address yet.
    debian.sh("lintian --fail-on=error,warning --suppress-tags=bogus-mail-host /opt/new.deb", "guest")


def test_installing_starts_and_enables_nothing(debian):
    for _ in range(2):
        debian.sh("apt install -y --reinstall /opt/new.deb")
        assert (debian.unit("ActiveState"), debian.unit("UnitFileState")) == ("inactive", "disabled")


def test_another_user_controls_the_projector_by_http_and_beside_the_service(debian):
    debian.set_up()
    assert debian.ask(token="wrong") == {}
    assert debian.ask("""-X PATCH -d '{"volume": 3}'""")["settings"]["volume"] == 3
    debian.sh("sudo usermod -aG dialout guest", "admin")
    assert debian.sh("projector get volume", "guest") == "3"
    debian.sh("projector off", "guest")
    until(lambda: debian.ask()["settings"]["power"] == "standby")
    until(lambda: "hall: power off, asked for by" in debian.sh("journalctl -u projector"))


def test_the_service_comes_back_after_a_restart_a_kill_and_a_reboot(debian):
    debian.set_up()
    debian.restart()
    debian.wait_for_service()
    debian.sh("systemctl kill --signal=KILL projector")
    until(lambda: debian.unit("NRestarts") == "1")
    debian.wait_for_service()
    debian.stop()
    debian.boot()
    debian.wait_for_service()
    debian.ask("""-X PATCH -d '{"volume": 4}'""")
    assert debian.remembered_volume() == 4


def test_an_upgrade_keeps_the_unit_the_token_and_the_state(debian):
    debian.set_up("released")
    debian.ask("""-X PATCH -d '{"volume": 5}'""")
    debian.sh("systemctl stop emulator; rm /dev/ttyUSB0")
    token, process = debian.token(), debian.unit("MainPID")
    debian.install()
    assert debian.sh("dpkg --verify projector-rs232; ls /usr/lib/systemd/system/projector.service").count("\n") == 0
    assert (debian.unit("UnitFileState"), debian.unit("NeedDaemonReload")) == ("enabled", "no")
    assert debian.unit("MainPID") not in (process, "0")
    assert until(lambda: debian.ask(token=token))["settings"]["volume"] == 5
    debian.stop()
    debian.boot()
    debian.wait_for_service(token=token)
    debian.sh("apt purge -y projector-rs232")
    assert debian.sh("find /etc/systemd /var/lib -name '*projector*'") == ""


def test_remove_install_again_and_purge(debian):
    debian.set_up()
    token = debian.token()
    debian.sh("apt remove -y projector-rs232")
    assert (debian.unit("ActiveState"), debian.unit("LoadState")) == ("inactive", "not-found")
    debian.install()
    debian.wait_for_service(token=token)
    debian.sh("apt purge -y projector-rs232")
    assert (debian.unit("ActiveState"), debian.unit("LoadState")) == ("inactive", "not-found")
    assert debian.sh("find /etc /usr /var -path '*projector*'").split() == [
        "/etc/projector",
        "/etc/projector/rooms.toml",
    ]


def test_a_password_between_the_templates_quotes_keeps_its_backslash(debian):
    debian.set_up()
    debian.use_broker()
    template = debian.sh(f"cat {SETTINGS}")
    debian.write(SETTINGS, template.replace("#PROJECTOR_MQTT_PASSWORD='", f"PROJECTOR_MQTT_PASSWORD='{PASSWORD}"))
    debian.restart()
    until(lambda: debian.availability() == "online")


def test_the_journal_tells_warnings_from_the_rest(debian):
    debian.set_up()
    debian.ask("""-X PATCH -d '{"power": "standby"}'""")
    until(lambda: "asked for by" in debian.sh("journalctl -u projector"))
    debian.sh("systemctl stop emulator")
    warnings = until(lambda: debian.sh("journalctl -q -o cat -p warning -t projector"))
    assert "hall" in warnings and "asked for by" not in warnings and "<4>" not in warnings


def test_secrets_come_from_systemds_credentials(debian):
    debian.set_up()
    debian.use_broker()
    debian.write("/etc/projector/token", "from-a-file\n")
    debian.write("/etc/projector/mqtt", f"{PASSWORD}\n")
    debian.sh("chmod 600 /etc/projector/token /etc/projector/mqtt")
    debian.write("/etc/systemd/system/projector.service.d/override.conf", re.search(r"(?s)```ini\n(.*?)```", MANUAL)[1])
    debian.sh("systemctl daemon-reload; systemctl restart projector")
    debian.wait_for_service(token="from-a-file")
    assert debian.ask() == {}
    until(lambda: debian.availability() == "online")


def test_setup_with_a_strict_umask_and_a_spec_in_a_private_home(debian):
    debian.install()
    debian.write("/opt/x100.yaml", INVENTED.read_text())
    debian.write("/run/emulator.env", "MODEL='--spec /opt/x100.yaml'\n")
    debian.sh("systemctl restart emulator")
    debian.sh(f"umask 027; cat /opt/x100.yaml >mine.yaml; {SETUP} --spec mine.yaml", "admin")
    debian.sh("sudo systemctl enable --now projector", "admin")
    debian.wait_for_service()
    assert debian.ask()["model"] == "x100"


def test_a_recreated_container_keeps_its_topics(debian):
    """The manual's settings, in namespaces with another host name and machine id each time, and without the unit."""
    debian.install()
    debian.sh(f"{SETUP} --model 4210x", "admin")
    debian.use_broker()
    debian.write("/run/secrets/token", "from-a-file\n")
    debian.write("/run/secrets/mqtt", f"{PASSWORD}\n")
    debian.sh("install -d -o guest /state")
    command = re.search(r"(?s)## In a container.*?```sh\n(.*?)```", MANUAL)[1]
    debian.write("/opt/command", command)
    for name in ("first", "second"):
        debian.write(
            "/opt/container",
            f"""hostname {name}; systemd-id128 new >/tmp/id; mount --bind /tmp/id /etc/machine-id
            mount -t tmpfs tmpfs /run/lock
            exec env -i setpriv --reuid=guest --regid=guest --groups=dialout sh /opt/command""",
        )
        debian.sh("systemd-run --collect --unit=container unshare --uts --mount sh -e /opt/container")
        try:
            debian.wait_for_service(token="from-a-file")
            until(lambda: debian.availability() == "online")
        finally:
            print(debian.sh("systemctl stop container; journalctl -u container", check=False))
        until(lambda: debian.availability() == "offline")
