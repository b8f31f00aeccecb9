"""A bridge has no permissions of its own, so its service and a client trust only their user, root and serial groups."""

import pytest
from ports import NOBODY, as_user, at
from projector import Emulator
from support import PROJECTOR, Journal, ending, linux_only, run, until

pytestmark = linux_only


@pytest.fixture
def unit():
    with Emulator("4210x", listen="127.0.0.1:0") as unit:
        yield unit


def program_of(who):
    if who == "root":
        as_user()
        return (PROJECTOR,)
    if who in ("nobody", "stranger"):
        return as_user(user=NOBODY if who == "nobody" else NOBODY - 1)
    return as_user(who)


def serve_as(serve, unit, who):
    service = serve(unit.port, program=program_of(who))
    until(lambda: service.setting("volume") == 10)
    return service


def test_a_service_refuses_another_user(serve, start, unit):
    serve_as(serve, unit, "root")
    journal = Journal(unit)
    status, printed = ending(start(*at(unit.port), "--yes", "send", "factory-reset", program=program_of("nobody")))
    journal.await_polls()
    assert journal.changes() == []
    assert status != 0 and "permission" in printed.lower(), printed


@pytest.mark.parametrize("client", ["root", "stranger"])
def test_a_client_does_not_obey_another_users_service(serve, start, unit, client):
    serve_as(serve, unit, "nobody")
    journal = Journal(unit)
    status, printed = ending(start(*at(unit.port), "--timeout", 0.2, "send", "menu", program=program_of(client)))
    journal.await_polls(1)
    assert (status, journal.count("menu")) == (3, 0), printed


@pytest.mark.parametrize(
    ("owner", "client"), [("root", "dialout"), ("root", "uucp"), ("dialout", "root"), ("nobody", "nobody")]
)
def test_the_same_user_root_and_the_serial_groups_are_trusted(serve, start, unit, owner, client):
    service = serve_as(serve, unit, owner)
    status, printed = ending(start(*at(unit.port), "set", "volume", 3, program=program_of(client)))
    assert (status, unit.volume) == (0, 3), printed
    until(lambda: service.setting("volume") == 3)


@pytest.mark.parametrize("call", ["factory-reset", "password Zq7x"])
def test_an_irreversible_command_from_a_local_program_is_logged(serve, unit, call):
    service, name = serve(unit.port), call.split()[0]
    until(lambda: service.setting("volume") == 10)
    if name == "password":
        unit.set_faults(["stores-password"])
    run(*at(unit.port), "--yes", "send", *call.split())
    log = service.stop()
    assert name in log and "Zq7x" not in log, log
