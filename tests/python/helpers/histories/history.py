"""What happened in one run. All times are seconds on the test's monotonic clock."""

from __future__ import annotations

import enum
import math
from dataclasses import dataclass, field

POWER, ON, STANDBY = "power", "on", "standby"


class Outcome(enum.Enum):
    DONE = "done"
    PENDING = "pending"
    NOT_RUN = "failed, and did not run"
    UNKNOWN = "may have run"


@dataclass(eq=False)
class Job:
    """The part of a call that concerns one setting or key, and what its caller was told."""

    caller: str
    verb: str
    """One of `get`, `set`, `apply`, `adjust`, `send`, `switch`, and `wait`, which switches and waits for the lamp."""
    name: str
    value: int | str | None = None
    started: float = 0.0
    accepted: float = math.inf
    """By this time the call was seen to be in progress. Its start proves no order, since a process may start slowly."""
    ended: float = math.inf
    outcome: Outcome = Outcome.UNKNOWN
    error: str = ""
    pending_until: float = math.inf
    """When the service that answered 202 ended."""
    is_drained: bool = False
    """Whether that service lived to the end unpaused, and then had nothing pending and no failure to report."""
    is_owed_a_turn: bool = False
    """Whether only short calls to a unit that answers were competing for the port."""

    @property
    def asks_for_value(self):
        return self.verb in ("set", "apply", "switch", "wait")

    def __str__(self):
        return f"{self.caller}: {self.verb} {self.name}" + ("" if self.value is None else f" {self.value}")


@dataclass
class Frame:
    """A frame that reached the unit."""

    time: float
    earliest: float
    """The line was still empty at this time. Under load the tap may see a frame well after it was sent."""
    command: str
    ran: bool = True
    name: str | None = None
    """The setting or the key, unless the frame is a read."""
    value: int | str | None = None
    """The setting's value afterwards. For the power it is the state that the frame asks for."""

    def __str__(self):
        if not self.ran:
            return f"{self.command} (refused)"
        return self.command if self.value is None else f"{self.command} ({self.name} = {self.value})"


@dataclass
class History:
    initial: dict
    jobs: list[Job] = field(default_factory=list)
    frames: list[Frame] = field(default_factory=list)
    events: list[tuple[float, str]] = field(default_factory=list)
    pauses: list[tuple[float, float]] = field(default_factory=list)
    """From when until when some process was stopped."""
    title: str = ""
    longest_stall: float = 0.0
    """The longest time for which the machine kept the unit from answering."""

    def timeline(self):
        lines = list(self.events)
        for job in self.jobs:
            lines.append((job.started, str(job)))
            if job.accepted < job.ended:
                lines.append((job.accepted, f"{job} is in progress"))
            lines.append((job.ended, f"{job} -> {job.outcome.value} {job.error[:200]}".rstrip()))
        lines += [(time, f"{'':30}unit <- {text}") for time, text in self._frame_lines()]
        lines.sort(key=lambda line: line[0])
        return "\n".join([f"{self.title}, from {self.initial}", *(f"{time:7.2f}  {text}" for time, text in lines)])

    def _frame_lines(self):
        """Reads that follow each other closely share a line."""
        groups = []
        for frame in self.frames:
            last = groups[-1][-1] if groups else None
            if last and last.name is None and frame.name is None and frame.time - last.time < 1.5:
                groups[-1].append(frame)
            else:
                groups.append([frame])
        for first, *rest in groups:
            yield first.time, f"{first} and {len(rest)} more reads until {rest[-1].time:.2f}" if rest else str(first)
