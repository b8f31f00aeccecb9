"""Follows today's timetable: timetable.py hall 08:00,power=on,source=hdmi 17:30,power=off

If it is started late, it goes straight to the state that is due.
"""

import argparse
import time
from datetime import date, datetime
from datetime import time as clock

from projector import Projector


def parse(entry: str) -> tuple[datetime, dict[str, str]]:
    at, *wishes = entry.split(",")
    return datetime.combine(date.today(), clock.fromisoformat(at)), dict(wish.split("=") for wish in wishes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--config", help="the rooms file, if it is not the usual one")
    parser.add_argument("room")
    parser.add_argument("entries", nargs="+", type=parse)
    given = parser.parse_args()
    timetable = sorted(given.entries, key=lambda entry: entry[0])
    past = [entry for entry in timetable if entry[0] <= datetime.now()]
    for at, wishes in past[-1:] + timetable[len(past) :]:
        time.sleep(max(0, (at - datetime.now()).total_seconds()))
        # The port is free for others in between.
        with Projector(name=given.room, config=given.config) as projector:
            for setting, outcome in projector.apply(wishes).items():
                print(f"{at:%H:%M} {setting} {outcome.result}")


if __name__ == "__main__":
    main()
