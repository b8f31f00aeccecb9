"""Compares what the callers were told with what reached the unit. Each check yields the faults that it finds.

Where the order of two events is not certain, either order is allowed, so that a slow machine causes no false alarm.
"""

import math

from .history import ON, POWER, Outcome

HOLD = 5.0
# A process notes the time of power-on before it sends the frame, and may be kept waiting in between.
HOLD_TOLERANCE = 1.0
# A frame that gets no reply may be seen this long after its call has ended.
TAP_DELAY = 2.0
# A service may take this long to notice that a caller has gone.
WITHDRAWAL_DELAY = 5.0
# The next service resumes a pending request for this long.
PENDING_LIFETIME = 120.0


def faults(history):
    return [fault for check in CHECKS for fault in check(history)]


def changes(history, name):
    return [frame for frame in history.frames if frame.ran and frame.name == name]


def value_at(history, name, time):
    earlier = [frame.value for frame in changes(history, name) if frame.time < time]
    return earlier[-1] if earlier else history.initial[name]


def latest_frame_time(job):
    if job.outcome is Outcome.PENDING:
        return max(job.pending_until, job.ended + PENDING_LIFETIME) + TAP_DELAY
    return job.ended + (WITHDRAWAL_DELAY if job.outcome is Outcome.UNKNOWN else TAP_DELAY)


def precedes(earlier, later):
    return min(earlier.accepted, earlier.ended) < later.started


def asks_for(job, frame):
    if job.name != frame.name or job.verb == "get":
        return False
    return job.value == frame.value or not job.asks_for_value


def pause_before(history, frame):
    """When the pause began that this frame is the first to follow. Its sender may have been about to write it then."""
    for began, ended in history.pauses:
        is_first = not any(ended < other.time < frame.time for other in history.frames)
        if is_first and ended <= frame.time <= ended + TAP_DELAY:
            return began
    return None


def may_have_sent(history, job, frame):
    moments = (frame.time, pause_before(history, frame))
    return any(time is not None and job.started <= time <= latest_frame_time(job) for time in moments)


def possible_senders(history, frame):
    jobs = [job for job in history.jobs if asks_for(job, frame) and job.outcome is not Outcome.NOT_RUN]
    return [job for job in jobs if may_have_sent(history, job, frame)]


def frames_during(history, job):
    return [frame for frame in changes(history, job.name) if job.started <= frame.time <= latest_frame_time(job)]


def is_unfinished(history, job, time):
    """Whether the job may still have its frame to send."""
    if job.ended > time:
        return True
    if job.outcome in (Outcome.DONE, Outcome.NOT_RUN) or latest_frame_time(job) < time:
        return False
    return not any(frame.time < time and job.value == frame.value for frame in frames_during(history, job))


def rivals(history, job):
    """The other changes of the setting that may have been queued together with this one."""
    others = [other for other in history.jobs if other is not job and other.name == job.name and other.verb != "get"]
    return [other for other in others if other.started < job.ended and is_unfinished(history, other, job.started)]


def had_effect(history, job):
    frames = frames_during(history, job)
    if job.verb == "send":
        return bool(frames)
    if job.verb == "adjust":
        steps = [frame.value - value_at(history, job.name, frame.time) for frame in frames]
        # Calls that are queued together may be merged into one frame.
        return job.value in steps or bool(rivals(history, job))
    return job.value in [value_at(history, job.name, job.started), *(frame.value for frame in frames)]


def success_means_effect(history):
    for job in history.jobs:
        if job.outcome is Outcome.DONE and job.verb != "get" and not had_effect(history, job):
            yield f"{job.ended:.2f}: `{job}` succeeded without its effect"


def every_change_has_a_caller(history):
    for frame in history.frames:
        if frame.ran and frame.name and not possible_senders(history, frame):
            yield f"{frame.time:.2f}: {frame} ran, but each call for it had ended or was reported as not run"


def earlier_calls_do_not_win(history):
    for job in history.jobs:
        if not job.asks_for_value or job.outcome not in (Outcome.DONE, Outcome.PENDING):
            continue
        frames = changes(history, job.name)
        deciding = [frame for frame in frames if frame.time > job.ended + TAP_DELAY]
        if job.outcome is Outcome.DONE:
            deciding += [frame for frame in frames if job.started < frame.time <= job.ended + TAP_DELAY][-1:]
        for frame in deciding:
            senders = possible_senders(history, frame)
            if frame.value != job.value and senders and all(precedes(sender, job) for sender in senders):
                yield f"{frame.time:.2f}: `{senders[0]}` overrode the later `{job}`"


def pending_requests_run(history):
    for job in history.jobs:
        if not job.is_drained or value_at(history, job.name, math.inf) == job.value:
            continue
        # Another value may have superseded it, and so may power-off.
        others = [other for other in history.jobs if other.name in (job.name, POWER) and other.verb != "get"]
        opposed = [other for other in others if other.value != (job.value if other.name == job.name else ON)]
        is_contested = any(not precedes(other, job) for other in opposed)
        if not is_contested and (job.name == POWER or value_at(history, POWER, math.inf) == ON):
            yield f"{job.ended:.2f}: `{job}` was the last request, and neither ran nor failed"


def no_key_goes_out_twice(history):
    for key in sorted({job.name for job in history.jobs if job.verb == "send"}):
        calls = [job for job in history.jobs if job.name == key]
        frames = [frame for frame in history.frames if frame.name == key]
        if len(frames) > len(calls):
            yield f"{frames[-1].time:.2f}: {key} went out {len(frames)} times for {len(calls)} calls"


def no_increment_goes_out_twice(history):
    for name in sorted({job.name for job in history.jobs if job.verb == "adjust"}):
        jobs = [job for job in history.jobs if job.name == name]
        written = {job.value for job in jobs if job.asks_for_value}
        # Writing the same value again does no harm.
        frames = [frame for frame in changes(history, name) if frame.value != value_at(history, name, frame.time)]
        steps = [frame for frame in frames if frame.value not in written]
        if len(steps) > sum(job.verb == "adjust" for job in jobs):
            yield f"{steps[-1].time:.2f}: {name} took more steps than were asked for"


def no_power_on_goes_out_twice(history):
    for frame in history.frames:
        if frame.command == "power-on" and value_at(history, POWER, frame.time) == ON:
            yield f"{frame.time:.2f}: power-on went to a unit that was already switched on"


def nothing_is_sent_in_the_hold(history):
    for frame, following in zip(history.frames, history.frames[1:]):
        if frame.command == "power-on" and frame.ran:
            noted = min(frame.earliest, pause_before(history, frame) or math.inf)
            if following.time - noted < HOLD - HOLD_TOLERANCE:
                yield f"{following.time:.2f}: {following.command} was sent in the hold"


def short_callers_get_their_turn(history):
    for job in history.jobs:
        if job.is_owed_a_turn and "busy" in job.error:
            yield f"{job.ended:.2f}: `{job}` did not get its turn"


CHECKS = (
    success_means_effect,
    every_change_has_a_caller,
    earlier_calls_do_not_win,
    pending_requests_run,
    no_key_goes_out_twice,
    no_increment_goes_out_twice,
    no_power_on_goes_out_twice,
    nothing_is_sent_in_the_hold,
    short_callers_get_their_turn,
)
