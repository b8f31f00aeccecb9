"""usage: bench.py [MEASURE]...    The figures in docs/performance.md. `tests/run bench` builds what it needs."""

import sys

import building
import clients
import fronts

MEASURES = (
    clients.status_at_wire_speed,
    clients.read_against_pyserial,
    clients.start_up,
    clients.flat_memory,
    clients.many_rooms,
    clients.apply_without_a_change,
    clients.apply_from_standby,
    fronts.key_among_readers,
    fronts.read_through_the_service,
    fronts.idle_service,
    fronts.mqtt_command,
    fronts.mqtt_announcements,
    fronts.busy_bridge,
    building.clean_build,
)

if __name__ == "__main__":
    print("| Measure | Figure | Limit | Detail |\n| --- | --- | --- | --- |")
    for measure in MEASURES:
        if measure.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            measure()
