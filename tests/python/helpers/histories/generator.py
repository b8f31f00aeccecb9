"""Turns a seed into a unit and a series of scenarios, and runs them.

A seed fixes the choices, but not the timing of the processes, so a fault may need several runs to show again.
Purely random calls seldom meet the moments that matter. Most scenarios therefore lead up to one, such as the frame of
a power-on, and choose at random who is interrupted there, how, and what follows.
"""

import contextlib
import itertools
import random
import signal
import time
from dataclasses import dataclass

import projector
from ports import is_root

from .bench import Bench
from .history import ON, POWER, STANDBY

# No scenario begins after this many seconds.
DURATION = 35
# For 15 s after a power command, a client takes the earlier state for a late report.
POWER_REPORT_DELAY = 18
KEYS = ("menu", "up", "down", "left", "right", "enter")
REFUSED_SETTING = "tint"


@dataclass
class Setup:
    model: str
    faults: list
    settings: dict
    """The values that the calls may ask for."""
    warm_up: float
    cool_down: float
    is_bridge: bool
    has_private_tmp: bool
    steps_clock: bool
    timeout: int
    """That of the commands and the scripts, or 0 for the default."""
    lacks_tiocoutq: bool
    """Whether the bridge is handled as on Windows and macOS."""
    has_two_users: bool
    """Whether the test can run programs as root and as nobody."""
    is_nobody: bool
    """Who runs the callers and the service, unless a scenario asks for the other user."""

    def __str__(self):
        traits = [*self.faults, f"warm-up {self.warm_up} s", f"cooling {self.cool_down} s"]
        traits += [f"timeout {self.timeout} s"] if self.timeout else []
        traits += ["no TIOCOUTQ"] if self.lacks_tiocoutq else []
        traits += ["run by nobody"] if self.is_nobody else []
        return f"a {self.model} with {', '.join(traits)}"


def choose_setup(seed, rng):
    model = "4210x"
    settings = {
        "source": ["hdmi", "composite", "s-video", "vga-b"],
        "volume": [6, 8, 12, 14],
        "brightness": list(range(1, 40)),
        REFUSED_SETTING: list(range(1, 40)),
    }
    codes = {command.name: command.code for command in projector.model(model).commands}
    refusal = f"refuse={codes[f'{REFUSED_SETTING}-write']:#x}"
    kind = ("slow", "lagging", "toggling", "mp", "silent mp")[seed % 5]
    warm_up = rng.choice([2, 7, 9])
    if kind == "slow":
        faults = [refusal, f"slow={rng.choice([0.1, 0.2, 0.3])}"]
    elif kind == "lagging":
        faults = [refusal, f"lag={rng.choice([1, 1.5, 2])}"]
    elif kind == "toggling":
        faults = [refusal, "power-toggles", f"late-power={rng.choice([3, 8])}"]
    else:
        model, faults = "2400mp", ["slow=0.05"]
        settings = {"source": ["composite", "s-video", "vga-a"]}
    if kind == "silent mp":
        # It is over before a silent unit may rightly get power-on again, and within POWER_REPORT_DELAY.
        faults, warm_up = [*faults, "silent-warm-up"], rng.choice([12, 16])
    is_bridge = rng.random() < 0.5
    return Setup(
        model,
        faults,
        settings,
        warm_up=warm_up,
        cool_down=rng.choice([3, 6]),
        is_bridge=is_bridge,
        has_private_tmp=rng.random() < 0.5,
        steps_clock=rng.random() < 0.5,
        timeout=rng.choice([0, 0, 0, 2, 3]),
        lacks_tiocoutq=rng.random() < 0.5 and is_bridge,
        has_two_users=is_root(),
        is_nobody=rng.random() < 0.3 and is_root(),
    )


class Scenarios:
    def __init__(self, bench, rng):
        self.bench, self.rng = bench, rng
        # Values and keys are used in turn, so that a frame can usually be traced to one call.
        settings = bench.setup.settings
        self._values = {name: itertools.cycle(rng.sample(values, len(values))) for name, values in settings.items()}
        self._keys = itertools.cycle(KEYS)

    def run(self):
        first_only = [self.other_users_service_stops]
        # An MP model's standby looks like a silent warm-up, which may last for minutes.
        if self.bench.setup.steps_clock and self.bench.setup.model != "2400mp":
            first_only.append(self.remote_control_between_runs)
        usual = [
            self.interrupted_exchange,
            self.interrupted_exchange,
            self.changes_in_a_row,
            self.interrupted_power_on,
            self.service_lost_with_waiting_calls,
            self.service_lost_after_power_off_was_superseded,
            self.service_starts_during_a_wait,
            self.random_calls,
            self.random_calls,
            self.paused_exchange,
            self.paused_power_on,
            self.short_callers_at_once,
            self.guests_of_the_service,
        ]
        if "silent-warm-up" in self.bench.setup.faults:
            usual += 6 * [self.off_during_a_silent_warm_up]
        scenario = self.rng.choice(usual + 2 * first_only)
        while self.bench.now() < DURATION:
            self.bench.note(f"--- {scenario.__name__.replace('_', ' ')}")
            scenario()
            self.bench.finish()
            scenario = self.rng.choice(usual)
        self.bench.drain_service()

    # Random choices.

    def caller(self):
        return self.rng.choice(["command", "script", "http"])

    def client(self):
        return self.rng.choice(["command", "script"])

    def signal(self):
        return self.rng.choice([signal.SIGINT, signal.SIGTERM, signal.SIGKILL])

    def value(self, name):
        """A model that lacks the setting gets an input instead."""
        name = name if name in self._values else "source"
        return {name: next(self._values[name])}

    def change(self):
        verb = self.rng.choice(["set", "set", "apply", "adjust", "send"])
        if verb == "adjust" and "volume" in self._values:
            return verb, {"volume": self.rng.choice([-1, 1])}
        if verb in ("set", "apply"):
            return verb, self.value(self.rng.choice(["source", "volume", "brightness"]))
        return "send", {next(self._keys): None}

    def power(self, state):
        return self.rng.choice(["switch", "wait", "apply"]), {POWER: state}

    def any_call(self):
        return self.rng.choice(
            [
                *(self.change() for _ in range(5)),
                ("get", {POWER: None}),
                self.power(self.rng.choice([ON, ON, STANDBY])),
                ("apply", {**self.value("brightness"), POWER: ON}),
            ]
        )

    def pause(self, longest):
        time.sleep(self.rng.uniform(0, longest))

    def maybe_step_clock(self):
        if step := self.rng.choice([0, -3600, 3600]):
            self.bench.step_clock(step)

    # Steps that scenarios share.

    def prepare(self, power, with_service):
        if not self.bench.history.jobs:
            self.bench.unit.set(POWER, power)
            self.bench.history.initial[POWER] = power
        if with_service:
            self.bench.start_service()
        else:
            self.bench.stop_service(self.signal())
        caller = self.client()
        if self.bench.unit.get(POWER) != power:
            self.bench.call(caller, "wait", {POWER: power})

    def interrupt_caller_or_service(self, call):
        number, prefers_service = self.signal(), self.rng.random() < 0.6
        if self.bench.service and prefers_service:
            self.bench.stop_service(number)
        else:
            self.bench.interrupt(call, number)

    def pause_caller_or_service(self, call, meanwhile):
        """The longest pause outlasts the hold and the wait for a reply, and makes a service drop what has waited."""
        seconds, prefers_service = self.rng.choice([1, 3, 7]), self.rng.random() < 0.6
        is_service = self.bench.service and (prefers_service or not call.actor.process)
        with self.bench.paused(None if is_service else call):
            self.bench.begin(self.caller(), *meanwhile)
            time.sleep(seconds)

    def lose_service(self):
        self.pause(1)
        self.bench.stop_service(self.signal())
        if self.rng.random() < 0.5:
            self.pause(1)
            self.bench.start_service()

    # Scenarios.

    def interrupted_exchange(self):
        """The reply that is still due must not pass for the next caller's."""
        self.prepare(ON, with_service=self.rng.random() < 0.3)
        for _ in range(2):
            call = self.bench.begin(self.caller(), *self.change())
            self.bench.await_change(call)
            self.interrupt_caller_or_service(call)
            self.bench.call(self.client(), "set", self.value(REFUSED_SETTING))
            self.bench.call(self.client(), *self.change())
            self.bench.finish()

    def changes_in_a_row(self):
        """A read may not show yet what the last process wrote."""
        self.prepare(ON, with_service=self.rng.random() < 0.3)
        source = self.value("source")
        self.bench.call(self.caller(), "apply", source)
        self.bench.call(self.caller(), "set", self.value("source"))
        self.maybe_step_clock()
        self.bench.call(self.caller(), "apply", source)
        if "volume" in self._values:
            call = self.bench.begin(self.caller(), "set", self.value("volume"))
            self.bench.await_change(call)
            if self.rng.random() < 0.5:
                self.interrupt_caller_or_service(call)
            self.bench.finish()
            self.bench.call(self.caller(), "adjust", {"volume": self.rng.choice([-1, 1])})

    def interrupted_power_on(self):
        """The next process must keep the hold, and must not send power-on again."""
        self.prepare(STANDBY, with_service=self.rng.random() < 0.5)
        call = self.bench.begin(self.caller(), *self.power(ON))
        self.bench.await_change(call, seconds=30)
        self.pause(self.rng.choice([0, 1.5]))
        self.interrupt_caller_or_service(call)
        self.maybe_step_clock()
        if self.rng.random() < 0.3:
            self.bench.start_service()
        self.bench.begin(self.caller(), *self.power(ON))
        self.bench.begin(self.client(), "get", {POWER: None})

    def service_lost_with_waiting_calls(self):
        """Two calls wait for warm-up, and the earlier must not win when they resume."""
        self.prepare(STANDBY, with_service=True)
        self.bench.await_change(self.bench.begin("http", "apply", {POWER: ON}), seconds=30)
        # With the power in its plan, the earlier call goes on waiting after its value has been superseded.
        self.bench.begin_waiting(self.client(), "apply", {**self.value("brightness"), POWER: ON})
        self.bench.begin_waiting(self.caller(), "apply", {**self.value("brightness"), POWER: ON})
        self.lose_service()

    def service_lost_after_power_off_was_superseded(self):
        """The rest of the plan is still waiting, and must not bring its power-off back."""
        self.prepare(STANDBY, with_service=True)
        self.bench.await_change(self.bench.begin("http", "apply", {POWER: ON}), seconds=30)
        self.bench.begin_waiting(self.client(), "apply", {**self.value("brightness"), POWER: STANDBY})
        self.bench.call("http", "apply", {POWER: ON})
        self.lose_service()

    def service_starts_during_a_wait(self):
        """A power-on waits for cooling, and a later power-off through the new service must win."""
        self.prepare(ON, with_service=self.rng.random() < 0.5)
        self.bench.call(self.caller(), "switch", {POWER: STANDBY})
        self.bench.begin_waiting(self.client(), "wait", {POWER: ON})
        self.bench.stop_service(self.signal())
        self.bench.start_service()
        self.pause(1.5)
        self.bench.call("http", "apply", {POWER: STANDBY})

    def other_users_service_stops(self):
        """Only a client with a call in flight learns what such a service knew, so this comes first and runs alone."""
        self.prepare(STANDBY, with_service=False)
        self.bench.start_service(as_other_user=True)
        self.bench.tap.await_frame(0, lambda frame: True, 30)
        call = self.bench.begin(self.client(), "wait", {POWER: ON})
        self.bench.await_change(call, seconds=30)
        self.pause(1.5)
        self.bench.stop_service(self.signal())
        time.sleep(POWER_REPORT_DELAY)

    def remote_control_between_runs(self):
        """An old power-on must not look recent after the clock has stepped. It comes first, with no call pending."""
        self.prepare(STANDBY, with_service=False)
        self.bench.call(self.client(), "switch", {POWER: ON})
        time.sleep(POWER_REPORT_DELAY)
        self.bench.use_remote_control(STANDBY)
        self.bench.step_clock(-3600)
        self.bench.call(self.client(), "switch", {POWER: ON})

    def off_during_a_silent_warm_up(self):
        """The silence makes the earlier call open the port again. It must not light the lamp after the later one."""
        self.prepare(STANDBY, with_service=self.rng.random() < 0.2)
        self.bench.await_change(self.bench.begin_waiting(self.client(), "wait", {POWER: ON}), seconds=30)
        self.pause(self.bench.setup.warm_up)
        self.bench.call(self.client(), "wait", {POWER: STANDBY})

    def paused_exchange(self):
        """A reply that waited through a pause belongs to its own request, and a call that gave up does not run."""
        self.prepare(ON, with_service=self.rng.random() < 0.5)
        call = self.bench.begin(self.caller(), *self.change())
        self.bench.tap.await_frame(call.jobs[0].started, lambda frame: True, 2)
        self.pause_caller_or_service(call, meanwhile=self.change())
        self.bench.call(self.caller(), *self.change())

    def paused_power_on(self):
        """Whoever wakes must keep the hold, and must not send power-on after another has."""
        self.prepare(STANDBY, with_service=self.rng.random() < 0.5)
        call = self.bench.begin(self.caller(), *self.power(ON))
        if self.rng.random() < 0.5:
            self.bench.await_change(call, seconds=30)
        else:
            self.bench.tap.await_frame(call.jobs[0].started, lambda frame: True, 2)
        self.pause_caller_or_service(call, meanwhile=self.power(ON))

    def short_callers_at_once(self):
        """With no service, each must get its turn."""
        self.prepare(ON, with_service=False)
        # This one waits for whatever the last process has left open, such as the hold.
        first = self.bench.begin(self.client(), "get", {POWER: None})
        self.bench.finish()
        is_ready = not first.jobs[0].error and self.bench.unit.get(POWER) == ON
        for _ in range(self.rng.choice([4, 6])):
            request = self.rng.choice([("get", {POWER: None}), ("send", {next(self._keys): None})])
            self.bench.begin(self.client(), *request).jobs[0].is_owed_a_turn = is_ready

    def guests_of_the_service(self):
        """Two users share no records, so the service has the port from before the guests come until they have gone."""
        self.prepare(ON, with_service=True)
        is_served = self.bench.tap.await_frame(self.bench.now(), lambda frame: True, 30)
        guest = "guest" if is_served and self.bench.setup.has_two_users else "command"
        for _ in range(2):
            self.bench.begin(guest, *self.change())
            self.bench.begin(self.caller(), *self.change())
            self.pause(1.5)

    def random_calls(self):
        for _ in range(6):
            call = self.bench.begin(self.caller(), *self.any_call())
            action = self.rng.choice(["none", "none", "interrupt", "interrupt at a frame", "start", "stop", "clock"])
            if action == "interrupt":
                self.pause(0.5)
                self.interrupt_caller_or_service(call)
            elif action == "interrupt at a frame":
                self.bench.tap.await_frame(call.jobs[0].started, lambda frame: True, 2)
                self.interrupt_caller_or_service(call)
            elif action == "start":
                self.bench.start_service()
            elif action == "stop":
                self.bench.stop_service(self.signal())
            elif action == "clock":
                self.maybe_step_clock()
            self.pause(1.5)


def run_history(seed, folder, libraries):
    rng = random.Random(seed)
    setup = choose_setup(seed, rng)
    with contextlib.closing(Bench(setup, folder, libraries)) as bench:
        bench.history.title = f"seed {seed}: {setup}, on {bench.tap.port}"
        try:
            Scenarios(bench, rng).run()
        except Exception as error:
            raise AssertionError(f"the history broke off\n{bench.history.timeline()}") from error
    return bench.history
