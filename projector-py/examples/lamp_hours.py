"""Prints every room's lamp hours as CSV, and fails if a room gives none: lamp_hours.py [ROOMS.toml]"""

from __future__ import annotations

import csv
import sys
from concurrent.futures import ThreadPoolExecutor

from projector import Projector, ProjectorError, rooms


def read_hours(projector: Projector) -> int | ProjectorError:
    try:
        with projector:
            return projector.lamp_hours
    except ProjectorError as error:
        return error


def main(config: str | None = None) -> int:
    projectors = rooms(config)
    with ThreadPoolExecutor(len(projectors)) as pool:
        readings = pool.map(read_hours, projectors.values())
    table, status = csv.writer(sys.stdout, lineterminator="\n"), 0
    table.writerow(["room", "hours", "trouble"])
    for name, reading in zip(projectors, readings):
        if isinstance(reading, ProjectorError):
            table.writerow([name, "", reading])
            print(f"{name}: {reading}", file=sys.stderr)
            status = 1
        else:
            table.writerow([name, reading, ""])
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
