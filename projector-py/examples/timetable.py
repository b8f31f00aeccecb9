"""Follows today's timetable: timetable.py PORT MODEL 08:00,power=on,source=hdmi 17:30,power=off

If it is started late, it goes straight to the state that is due.
"""

import sys
import time
from datetime import date, datetime
from datetime import time as clock

from projector import Projector


def parse(entry: str) -> tuple[datetime, dict[str, str]]:
    at, *wishes = entry.split(",")
    return datetime.combine(date.today(), clock.fromisoformat(at)), dict(wish.split("=") for wish in wishes)


def main(port: str, model: str, *entries: str) -> None:
    timetable = sorted(map(parse, entries), key=lambda entry: entry[0])
    past = [entry for entry in timetable if entry[0] <= datetime.now()]
    for at, wishes in past[-1:] + timetable[len(past) :]:
        time.sleep(max(0, (at - datetime.now()).total_seconds()))
        # The port is free for others in between.
        with Projector(port, model) as projector:
            for setting, outcome in projector.apply(wishes).items():
                print(f"{at:%H:%M} {setting} {outcome.result}")


if __name__ == "__main__":
    main(*sys.argv[1:])
