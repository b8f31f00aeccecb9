"""Switches every room off at once, and waits until each has cooled: all_off.py [ROOMS.toml]

A room that has not shown that it is off is named, and the program fails. An MP model that was in standby already is as
silent as a dead one, so it counts as off only if its room has `assume-standby = true`.
"""

from __future__ import annotations

import asyncio
import sys

from projector import AsyncProjector, ProjectorError, rooms


async def switch_off(name: str, config: str | None) -> bool:
    try:
        async with AsyncProjector(name=name, config=config) as projector:
            await projector.power_off(wait=True)
    except ProjectorError as error:
        print(f"{name}: {error.outcome}: {error}", file=sys.stderr)
        return False
    print(f"{name}: off")
    return True


async def main(config: str | None = None) -> int:
    are_off = await asyncio.gather(*(switch_off(name, config) for name in rooms(config)))
    return 0 if all(are_off) else 1


if __name__ == "__main__":
    sys.exit(asyncio.run(main(*sys.argv[1:])))
