"""`projector.decode`."""

import projector
import pytest
from projector import choices, decode, encode
from support import INVENTED, VOLUME_12

FRAME = bytes.fromhex(VOLUME_12)


@pytest.mark.parametrize("kind", [bytes, bytearray, memoryview])
def test_it_reads_the_documents_bytes(kind):
    assert decode(kind(FRAME), model="4210x") == projector.Request("volume-write", (12,))


def values_for(model, command):
    """Every value that the command carries, or the ends of its range."""
    if command.kind == "password":
        return [(), (b"1234",), (b"1234", b"\x00\xffab")]
    if command.kind != "write":
        return [()]
    setting = model.settings[command.setting]
    return [(value,) for value in setting.choices or (setting.min, setting.max)]


@pytest.mark.parametrize("model", [*projector.models(), projector.model(spec=INVENTED)], ids=lambda model: model.id)
def test_every_row_comes_back(model):
    decoded = set()
    for command in model.commands:
        for values in values_for(model, command):
            try:
                frame = encode(command.name, *values, model=model)
            except projector.BadValueError:
                continue
            request = decode(frame, model=model)
            assert encode(request.command, *request.values, model=model) == frame
            decoded.add(request.command)
    assert decoded == {command.name for command in model.commands}


def test_a_value_is_as_a_read_gives_it():
    assert decode(encode("language-write", "german", model="4210x"), model="4210x").values[0] is choices.Language.GERMAN
    assert decode(encode("volume-write", 30, spec=INVENTED), spec=INVENTED).values == (30,)


def test_a_password_is_not_printed():
    request = decode(encode("password", "1234", model="4210x"), model="4210x")
    assert request.values == (b"1234",)
    assert "1234" not in f"{request} {request!r}"


@pytest.mark.parametrize(
    ("frame", "error"),
    [
        (FRAME[:5] + b"\0\0" + FRAME[7:], projector.GarbledError),
        (FRAME[:-1], projector.GarbledError),
        (FRAME * 2, projector.GarbledError),
        (FRAME[:-1] + b"\x63", projector.BadValueError),
        (encode("fan-speed-read", spec=INVENTED), projector.UnsupportedError),
        (VOLUME_12, TypeError),
    ],
)
def test_what_is_no_request_is_an_error(frame, error):
    with pytest.raises(error):
        decode(frame, model="4210x")
