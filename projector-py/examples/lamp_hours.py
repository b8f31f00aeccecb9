"""Prints many rooms' lamp hours as CSV: lamp_hours.py ROOMS.csv, which has the columns room, port and model."""

import asyncio
import csv
import sys

from projector import AsyncProjector, ProjectorError


async def report(room: dict[str, str]) -> list[object]:
    try:
        async with AsyncProjector(room["port"], room["model"]) as projector:
            return [room["room"], await projector.get("lamp_hours"), ""]
    except ProjectorError as error:
        return [room["room"], "", error]


async def main(path: str) -> None:
    with open(path, encoding="utf-8-sig", newline="") as file:
        rows = await asyncio.gather(*map(report, csv.DictReader(file)))
    csv.writer(sys.stdout, lineterminator="\n").writerows([["room", "hours", "trouble"], *rows])


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
