"""Prints every room's lamp hours as CSV: lamp_hours.py [ROOMS.toml]"""

from __future__ import annotations

import csv
import sys
from concurrent.futures import ThreadPoolExecutor

from projector import Projector, ProjectorError, rooms


def report(name: str, projector: Projector) -> list[object]:
    try:
        with projector:
            return [name, projector.lamp_hours, ""]
    except ProjectorError as error:
        return [name, "", error]


def main(config: str | None = None) -> None:
    projectors = rooms(config)
    with ThreadPoolExecutor(len(projectors)) as pool:
        rows = pool.map(report, projectors.keys(), projectors.values())
    csv.writer(sys.stdout, lineterminator="\n").writerows([["room", "hours", "trouble"], *rows])


if __name__ == "__main__":
    main(*sys.argv[1:])
