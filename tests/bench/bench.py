"""usage: bench.py [WORD]...    The figures in docs/performance.md. `tests/run bench` builds what it needs.

Given words, it takes only the measures that have one of them in their names, such as `mqtt` or `slow_unit`.
"""

import sys

import build_cost
import clients
import fronts
import offline_commands
import page
import slow_unit
import wake_ups

MEASURES = (
    clients.status_at_wire_speed,
    clients.paced_read_against_pyserial,
    clients.unpaced_read_against_pyserial,
    clients.set_from_python,
    clients.set_from_rust,
    clients.decoding,
    clients.start_up,
    clients.flat_memory,
    clients.many_rooms,
    clients.many_rooms_against_the_release,
    clients.apply_without_a_change,
    clients.on_from_standby,
    clients.apply_from_standby,
    fronts.key_among_readers,
    fronts.read_through_the_service,
    fronts.idle_service,
    fronts.mqtt_command,
    fronts.mqtt_announcements,
    fronts.busy_bridge,
    wake_ups.idle_client,
    wake_ups.watch,
    wake_ups.idle_service,
    page.overview,
    slow_unit.off_among_writers,
    slow_unit.slider,
    slow_unit.idle_polls,
    offline_commands.spec_check,
    offline_commands.spec_import,
    offline_commands.spec_diff,
    offline_commands.verify_from_a_recording,
    offline_commands.decode,
    offline_commands.tab,
    offline_commands.setup,
    offline_commands.rooms_file,
    build_cost.clean_build,
)

if __name__ == "__main__":
    named = {f"{measure.__module__}.{measure.__name__}": measure for measure in MEASURES}
    words = sys.argv[1:]
    for word in words:
        if not any(word in name for name in named):
            sys.exit(f"no measure has {word!r} in its name; they are:\n" + "\n".join(named))
    print("| Measure | Figure | Limit | Detail |\n| --- | --- | --- | --- |")
    for name, measure in named.items():
        if not words or any(word in name for word in words):
            measure()
