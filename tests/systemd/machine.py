"""A Debian that systemd-nspawn boots from a folder, in a network of its own."""

import os
import signal
import subprocess
from pathlib import Path

from support import system_program, until

PACKAGES = "systemd,systemd-sysv,dbus,sudo,curl,lintian,mosquitto,mosquitto-clients"
PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
HOST_HAS_SYSTEMD = Path("/run/systemd/system").is_dir()


def run(*command, seconds=90, check=True, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=seconds, **options)
    assert not check or done.returncode == 0, f"{command[-1]}\n{done.stdout}{done.stderr}"
    return done.stdout.strip()


def bootstrap(suite, root):
    # If this computer has no Debian mirror, mmdebstrap chooses one.
    mirrors = run("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian").split()[:1]
    # Its mounts and processes end with these namespaces.
    apart = ["unshare", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]
    options = ["--variant=apt", f"--include={PACKAGES}"]
    run(*apart, system_program("mmdebstrap"), *options, suite, root, *mirrors, seconds=400, input="")


def new_cgroups():
    """Groups for the machine below our own. A host's systemd would make them by itself."""
    own = dict(line.split(":", 2)[1:] for line in Path("/proc/self/cgroup").read_text().splitlines())
    hierarchies = {"systemd": "name=systemd", "unified": "", ".": ""}
    return [
        Path("/sys/fs/cgroup", folder, own[name].lstrip("/"), f"projector-test-{os.getpid()}")
        for folder, name in hierarchies.items()
        if name in own and Path("/sys/fs/cgroup", folder, "cgroup.procs").exists()
    ]


class Machine:
    def __init__(self, root):
        self.root, self.process, self.init, self.cgroups = root, None, None, []

    def boot(self):
        command = [system_program("systemd-nspawn"), f"--directory={self.root}", "--boot", "--private-network"]
        command += ["--register=no", "--link-journal=no", "--resolv-conf=off", "--timezone=off", "--console=pipe"]
        if not HOST_HAS_SYSTEMD:
            self.cgroups = new_cgroups()
            for group in self.cgroups:
                group.mkdir()
            steps = [f"echo $$ >'{group}/cgroup.procs'" for group in self.cgroups]
            # nspawn would leave folders in the host's /run.
            steps += ["mount -t tmpfs tmpfs /run", 'exec "$@" --keep-unit']
            command = ["unshare", "--mount", "sh", "-ec", "\n".join(steps), "sh", *command]
        log = self.root.with_suffix(".log")
        with log.open("w") as output:
            # The machine stops by itself, even if these tests are killed.
            limited = ["timeout", "--kill-after=30", "600", *command]
            self.process = subprocess.Popen(limited, stdin=subprocess.DEVNULL, stdout=output, stderr=output)

        def find_init():
            assert self.process.poll() is None, log.read_text()
            for nspawn in run("pgrep", "--parent", self.process.pid, check=False).split():
                return run("pgrep", "--parent", nspawn, "--exact", "systemd", check=False)

        self.init = until(find_init)
        until(lambda: self.sh("systemctl is-system-running", check=False) in ("running", "degraded"), 90)

    def stop(self):
        if self.process:
            # nspawn shuts the machine down in order.
            self.process.send_signal(signal.SIGTERM)
            self.process.wait(60)
            self.process = self.init = None
        for group in self.cgroups:
            for folder, _, _ in os.walk(group, topdown=False):
                until(lambda folder=folder: not Path(folder, "cgroup.procs").read_text())
                os.rmdir(folder)
        self.cgroups = []

    def sh(self, script, user="root", **options):
        """Runs a script in the machine, in the user's home, and gives what it prints."""
        enter = ["nsenter", "--all", f"--target={self.init}", "runuser", "--login", user, "--command"]
        return run(*enter, f"set -e; {script}", **{"env": {"PATH": PATH}, "input": "", **options})

    def write(self, path, text):
        self.sh(f"mkdir -p $(dirname {path}); cat >{path}", input=text)
