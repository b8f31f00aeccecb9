"""One emulated unit, the processes that use it, and their folders. It writes down the history as it goes."""

import contextlib
import itertools
import math
import os
import signal
import subprocess
import time
from concurrent import futures
from dataclasses import dataclass
from pathlib import Path

from ports import as_user, group_id
from projector import Emulator
from service import Service
from support import PROJECTOR

from .actors import SCRIPT, Command, HttpRequest, ScriptCall
from .history import POWER, Frame, History, Job, Outcome
from .tap import Tap, plain_value

# A call may rightly wait for minutes, as for somebody to switch on. After this long it is killed.
PATIENCE = 40
POLL = 0.25
# A caller who is not root needs it to use root's service on a bridge.
SERIAL_GROUP = "dialout"


@dataclass
class Libraries:
    """For LD_PRELOAD."""

    faketime: str
    no_tiocoutq: str


@dataclass
class Call:
    jobs: list
    actor: object
    future: futures.Future


def outcome_of(answer, name):
    if "error" not in answer:
        return Outcome.PENDING if answer.get("pending") else Outcome.DONE
    result = (answer.get("results") or {}).get(name, answer)
    if result.get("result") in ("changed", "same", "sent"):
        return Outcome.DONE
    return Outcome.UNKNOWN if result.get("may_have_run") else Outcome.NOT_RUN


class Bench:
    def __init__(self, setup, folder, libraries):
        self.setup, self.service = setup, None
        self._folder, self._start = folder, time.monotonic()
        self._calls, self._processes, self._scripts = [], [], {}
        self._numbers = itertools.count(1)
        self._clock_offset, self._service_woke = 0, -math.inf
        self._environment = self._make_environment(libraries)

        self.unit = Emulator(
            setup.model, warm_up=setup.warm_up, cool_down=setup.cool_down, faults=setup.faults, listen="127.0.0.1:0"
        )
        self.history = History({name: plain_value(self.unit, name) for name in (POWER, *setup.settings)})
        self.tap = Tap(self.unit, setup.model, setup.is_bridge, self.history, self.now)
        self._threads = futures.ThreadPoolExecutor(32)

    def now(self):
        return time.monotonic() - self._start

    def note(self, text):
        self.history.events.append((self.now(), text))

    def close(self):
        # The processes go first, or they could meet another history's unit under the same port name.
        for process in self._processes:
            process.kill()
        self._threads.shutdown()
        for process in self._processes:
            self._reap(process)
        with self.unit:
            self.tap.close()

    # Processes.

    def _subfolder(self, name):
        (self._folder / name).mkdir(parents=True, exist_ok=True)
        (self._folder / name).chmod(0o1777)
        return str(self._folder / name)

    def _make_environment(self, libraries):
        preloaded = [libraries.no_tiocoutq] if self.setup.lacks_tiocoutq else []
        environment = {
            **os.environ,
            "TMPDIR": self._subfolder("tmp"),
            "PROJECTOR_RUNTIME_DIR": self._subfolder("runtime"),
            "XDG_STATE_HOME": self._subfolder("state"),
        }
        if self.setup.steps_clock:
            self._write_clock()
            preloaded.append(libraries.faketime)
            environment.update(
                FAKETIME_TIMESTAMP_FILE=str(self._folder / "clock"),
                FAKETIME_CACHE_DURATION="1",
                FAKETIME_DONT_FAKE_MONOTONIC="1",
            )
        return {**environment, "LD_PRELOAD": " ".join(preloaded)}

    def _program(self, as_other_user):
        """The command for this unit. The other user is root if the usual one is nobody, and otherwise nobody."""
        program = as_user(SERIAL_GROUP) if self.setup.is_nobody != as_other_user else (PROJECTOR,)
        return (*program, "--port", self.tap.port, "--model", self.setup.model)

    def _spawn(self, *words, **variables):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        process = subprocess.Popen(words, text=True, env={**self._environment, **variables}, **pipes)
        self._processes.append(process)
        return process

    @staticmethod
    def _reap(process):
        process.wait()
        for pipe in (process.stdin, process.stdout, process.stderr):
            with contextlib.suppress(BrokenPipeError):
                pipe.close()
        # libfaketime leaves these behind when its process is killed, and fails in a later one with the same id.
        for name in (f"faketime_shm_{process.pid}", f"sem.faketime_sem_{process.pid}"):
            Path("/dev/shm", name).unlink(missing_ok=True)

    def _idle_script(self):
        """A script's name and process. One that has ended is started again."""
        busy = [call.actor.process for call in self._calls if not call.future.done()]
        names = (f"script {number}" for number in itertools.count(1))
        name = next(name for name in names if name not in self._scripts or self._scripts[name] not in busy)
        if name not in self._scripts or self._scripts[name].poll() is not None:
            group = [str(group_id(SERIAL_GROUP))] if self.setup.is_nobody else []
            timeout = str(self.setup.timeout or "")
            self._scripts[name] = self._spawn(*SCRIPT, self.tap.port, self.setup.model, timeout, *group)
        return name, self._scripts[name]

    # Calls.

    def begin(self, kind, verb, values):
        """Begins a call by a `command`, a `guest`, a `script` or `http`.

        A guest is another user's command. Without a service, a command stands in for HTTP.
        """
        started = self.now()
        if kind == "script":
            caller, process = self._idle_script()
            actor = ScriptCall(process, verb, values)
        elif kind == "http" and self.service:
            caller, actor = f"http {next(self._numbers)}", HttpRequest(self.service, verb, values)
        else:
            caller = f"{'guest' if kind == 'guest' else 'command'} {next(self._numbers)}"
            timeout = ("--timeout", str(self.setup.timeout)) if self.setup.timeout else ()
            actor = Command(self._spawn, (*self._program(kind == "guest"), *timeout), verb, values)
        jobs = [Job(caller, verb, name, value, started) for name, value in values.items()]
        self.history.jobs += jobs
        self._calls.append(Call(jobs, actor, self._threads.submit(self._record_answer, actor, jobs)))
        return self._calls[-1]

    def _record_answer(self, actor, jobs):
        answer = actor.answer()
        for job in jobs:
            job.ended, job.outcome, job.error = self.now(), outcome_of(answer, job.name), answer.get("error", "")

    def call(self, kind, verb, values):
        self.finish(self.begin(kind, verb, values))

    def begin_waiting(self, kind, verb, values):
        """Begins a call that will have to wait, and looks for proof that it is in progress, which fixes its order."""
        name, value = next(iter(values.items()))
        is_alone = all(call.future.done() for call in self._calls)
        was_pending = self.service and self.service.pending().get(name) == value
        call = self.begin(kind, verb, values)
        started = call.jobs[0].started
        while not futures.wait([call.future], POLL).done and self.now() < started + 5:
            if self.service:
                is_accepted = not was_pending and self.service.pending().get(name) == value
            else:
                is_accepted = is_alone and sum(frame.earliest > started for frame in self.history.frames) > 1
            if is_accepted:
                for job in call.jobs:
                    job.accepted = self.now()
                break
        return call

    def await_change(self, call, seconds=15):
        """Waits until the call's first frame that is not a read has arrived, or the call is over."""
        job = call.jobs[0]
        while not self.tap.await_frame(job.started, lambda frame: frame.name == job.name, POLL):
            if (call.future.done() and job.outcome is not Outcome.PENDING) or self.now() > job.started + seconds:
                return

    def interrupt(self, call, number):
        if call.actor.process and not call.future.done():
            self.note(f"{number.name} to {call.jobs[0].caller}")
            call.actor.process.send_signal(number)

    @contextlib.contextmanager
    def paused(self, call=None):
        """Stops the process of this call, or else the service, for as long as the block lasts."""
        process = call.actor.process if call else self.service.process
        who, began = call.jobs[0].caller if call else "the service", self.now()
        self.note(f"SIGSTOP to {who}")
        process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.note(f"SIGCONT to {who}")
            self.history.pauses.append((began, self.now()))
            process.send_signal(signal.SIGCONT)
            if not call:
                self._service_woke = self.now()

    def finish(self, *calls):
        """Waits for these calls, or for all."""
        calls = calls or self._calls
        futures.wait([call.future for call in calls], PATIENCE)
        for call in calls:
            self.interrupt(call, signal.SIGKILL)
            call.future.result()

    # The service.

    def start_service(self, as_other_user=False):
        if self.service:
            return
        variables = {}
        if self.setup.has_private_tmp or as_other_user:
            variables["TMPDIR"] = self._subfolder("service-tmp")
        if as_other_user:
            variables["PROJECTOR_RUNTIME_DIR"] = self._subfolder("service-runtime")
        self.note(f"the service starts, with its own {list(variables)}" if variables else "the service starts")
        program = self._program(as_other_user and self.setup.has_two_users)
        self.service = Service(self._spawn(*program, "serve", "--listen", "127.0.0.1:0", **variables), self.setup.model)

    def stop_service(self, number):
        if not self.service:
            return
        service, self.service = self.service, None
        assert service.process.poll() is None, f"the service ended by itself: {service.process.stderr.read()}"
        self.note(f"{number.name} to the service")
        service.process.send_signal(number)
        service.process.wait(PATIENCE)
        self.note("the service has ended")
        for job in self.history.jobs:
            job.pending_until = min(job.pending_until, self.now())

    def drain_service(self):
        """Lets the pending requests run."""
        if not self.service:
            return
        deadline = self.now() + 20
        while (state := self.service.state())["pending"] and self.now() < deadline:
            time.sleep(POLL)
        if not state["pending"] and "failure" not in state:
            # A request is no longer listed while its frames go out.
            time.sleep(3)
            for job in self.history.jobs:
                is_kept = job.pending_until > self.now() and job.started > self._service_woke
                job.is_drained = job.outcome is Outcome.PENDING and is_kept

    # The unit's surroundings.

    def _write_clock(self):
        (self._folder / "clock.new").write_text(f"{self._clock_offset:+d}\n")
        (self._folder / "clock.new").replace(self._folder / "clock")

    def step_clock(self, seconds):
        if self.setup.steps_clock:
            self._clock_offset += seconds
            self._write_clock()
            self.note(f"the wall clock steps by {seconds:+d} s")

    def use_remote_control(self, power):
        """The judge sees this as one more caller."""
        now = self.now()
        self.unit.set(POWER, power)
        self.history.jobs.append(Job("remote control", "switch", POWER, power, now, now, now, Outcome.DONE))
        self.history.frames.append(Frame(now, now, "remote control", True, POWER, power))
