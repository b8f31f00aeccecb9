"""A small projector on a TCP port, written from the S500's protocol document. It shares no code with the emulator.

It departs from the document as an owner's unit might: HDMI reads as 05 and composite as 03, and the volume ends at 10.
Each preset has its own picture values, and a write of one selects Custom, which holds a calibration.
"""

import socket
import threading

INPUTS = {0x19: 0x01, 0x69: 0x02, 0x50: 0x05, 0x22: 0x04, 0x23: 0x03, 0x8B: 0x07, 0x8E: 0x08, 0x8F: 0x09}
SOURCE, VOLUME, MUTE, PRESET, ZOOM, ASPECT = 0x26, 0x4F, 0x61, 0x42, 0x89, 0x32
MOVIE, CUSTOM = 2, 4
# By the code that reads it.
AT_FIRST = {0xFF: 3, SOURCE: 0x05, VOLUME: 7, MUTE: 0, PRESET: MOVIE, ZOOM: 2, ASPECT: 1}
FACTORY_PICTURE = {0x36: 50, 0x38: 50, 0x3A: 2, 0x3C: 50, 0x3E: 15, 0x41: 50, 0x44: 1, 0x46: 10}
PICTURES = [FACTORY_PICTURE] * CUSTOM + [FACTORY_PICTURE | {0x36: 81, 0x38: 33, 0x3C: 71}]
LIMITS = {VOLUME: 10, ZOOM: 14}
VOLUME_WRITE = 0x68
PICTURE_WRITES = {0x35: 0x36, 0x37: 0x38, 0x39: 0x3A, 0x3B: 0x3C, 0x3D: 0x3E, 0x3F: 0x41, 0x43: 0x44, 0x45: 0x46}
STEPS = {0x09: (VOLUME, 1), 0x0A: (VOLUME, -1), 0x0B: (ZOOM, 1), 0x0C: (ZOOM, -1)}
FIXED = {0x2F: b"\x20\x03", 0x30: b"B204"}
FREEZE_ON, FREEZE_OFF = 0x0E, 0x62


class ScriptedS500:
    def __init__(self):
        self.values, self.is_frozen, self.frames, self.loudest_unmuted = dict(AT_FIRST), False, [], 0
        self.pictures = [dict(picture) for picture in PICTURES]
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
        if code in FACTORY_PICTURE:
            return bytes([0, code, self.pictures[self.values[PRESET]][code]])
        if code in FIXED:
            return bytes([0, code]) + FIXED[code]
        if code in INPUTS:
            self.values[SOURCE] = INPUTS[code]
        elif code == VOLUME_WRITE:
            if value[0] > LIMITS[VOLUME]:
                return b"\x01"
            self.values[VOLUME] = value[0]
        elif code in PICTURE_WRITES:
            self.values[PRESET] = CUSTOM
            self.pictures[CUSTOM][PICTURE_WRITES[code]] = value[0]
        elif code == 0x10:
            self.values[PRESET] = (self.values[PRESET] + 1) % len(PICTURES)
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
