"""A small projector on a TCP port, written from the S500's protocol document. It shares no code with the emulator.

It departs from the document as an owner's unit might: HDMI reads as 05 and composite as 03, and the volume ends at 10.
"""

import socket
import threading

INPUTS = {0x19: 0x01, 0x69: 0x02, 0x50: 0x05, 0x22: 0x04, 0x23: 0x03, 0x8B: 0x07, 0x8E: 0x08, 0x8F: 0x09}
SOURCE, VOLUME, MUTE, BRIGHTNESS, ZOOM, ASPECT = 0x26, 0x4F, 0x61, 0x36, 0x89, 0x32
# By the code that reads it.
AT_FIRST = {0xFF: 3, SOURCE: 0x05, VOLUME: 7, MUTE: 0, BRIGHTNESS: 61, ZOOM: 2, ASPECT: 1}
LIMITS = {VOLUME: 10, BRIGHTNESS: 100, ZOOM: 14}
WRITES = {0x68: VOLUME, 0x35: BRIGHTNESS}
STEPS = {0x09: (VOLUME, 1), 0x0A: (VOLUME, -1), 0x0B: (ZOOM, 1), 0x0C: (ZOOM, -1)}
FIXED = {0x2F: b"\x20\x03", 0x30: b"B204"}
FREEZE_ON, FREEZE_OFF = 0x0E, 0x62


class ScriptedS500:
    def __init__(self):
        self.values, self.is_frozen, self.frames, self.loudest_unmuted = dict(AT_FIRST), False, [], 0
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = f"tcp://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._serve, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._listener.close()

    def _serve(self):
        while True:
            try:
                connection, _ = self._listener.accept()
            except OSError:
                return
            with connection, connection.makefile("rb") as stream:
                while len(head := stream.read(5)) == 5:
                    body = stream.read(head[3] + 2)
                    self.frames.append((body[6], body[7:]))
                    connection.sendall(self._answer(body[6], body[7:]))
                    if not self.values[MUTE]:
                        self.loudest_unmuted = max(self.loudest_unmuted, self.values[VOLUME])

    def _answer(self, code, value):
        if code in self.values:
            return bytes([0, code, self.values[code]])
        if code in FIXED:
            return bytes([0, code]) + FIXED[code]
        if code in INPUTS:
            self.values[SOURCE] = INPUTS[code]
        elif code in WRITES:
            if value[0] > LIMITS[WRITES[code]]:
                return b"\x01"
            self.values[WRITES[code]] = value[0]
        elif code in STEPS:
            read, by = STEPS[code]
            self.values[read] = max(0, min(LIMITS[read], self.values[read] + by))
        elif code in (0x0D, 0x5F):
            self.values[MUTE] = int(code == 0x0D)
        elif code in (FREEZE_ON, FREEZE_OFF):
            self.is_frozen = code == FREEZE_ON
        elif code == 0x17:
            self.values[ASPECT] = (self.values[ASPECT] + 1) % 3
        else:
            return b"\x02"
        return b"\x00"
