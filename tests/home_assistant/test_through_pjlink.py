import pytest
from support import free_port, until

PLAYER = "media_player.hall"


@pytest.fixture
def hall(programs, home):
    """The service, and a way to start it again. Home Assistant has its projector as a media player."""
    port, rooms = free_port(), {"hall": (programs.emulate("4210x")[1], "4210x")}

    def serve():
        return programs.serve(rooms, f"--pjlink=127.0.0.1:{port}")

    service = serve()
    home.start()
    home.add_integration("pjlink", host="127.0.0.1", port=port)
    polls(home, "on")
    return service, serve


def polls(home, state):
    until(lambda: home.call("homeassistant.update_entity", PLAYER) or home.state(PLAYER) == state)


@pytest.mark.parametrize("state", ["standby", "cooling"])
def test_on_and_then_the_source(home, hall, warnings, state):
    service, _ = hall
    home.call("media_player.turn_off", PLAYER)
    until(lambda: service.setting("power") == state)
    home.call("media_player.turn_on", PLAYER)
    home.call("media_player.select_source", PLAYER, source="DIGITAL 1")
    until(lambda: service.setting("source") == "hdmi")
    polls(home, "on")
    assert warnings() == []


def test_off_while_warming_and_a_restart(home, hall):
    service, serve = hall
    for action, state in [("off", "standby"), ("on", "warming-up"), ("off", "standby")]:
        home.call(f"media_player.turn_{action}", PLAYER)
        until(lambda state=state: service.setting("power") == state)
    service.stop()
    polls(home, "unavailable")
    serve()
    polls(home, "off")
