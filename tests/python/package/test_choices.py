"""What a choice equals, and when it is true."""

import pytest
from projector import Projector, choices
from support import INVENTED


def test_only_a_power_that_is_on_is_true():
    assert [state.value for state in choices.Power if state] == ["on"]


def test_another_choice_is_true_unless_it_is_off():
    assert [state.value for state in choices.PowerSaving if not state] == ["off"]


@pytest.mark.parametrize(
    ("value", "words", "others"),
    [
        (choices.Power.STANDBY, ["standby", "off", "OFF", False], ["on", True, None, choices.PowerSaving.OFF]),
        (choices.Power.COOLING, ["cooling"], ["off", False, True]),
        (choices.Source.HDMI, ["HDMI", "hdmi"], ["hdmi-b", "hdmii", "", b"hdmi", 1.5, "\ud800", 10**30]),
        (choices.PowerSaving("30"), [30, "30 minutes"], [60, "off"]),
        (choices.AspectRatio.V4_3, ["4x3"], ["16:9"]),
    ],
)
def test_a_value_equals_the_words_that_would_set_it(value, words, others):
    for word in words + others:
        is_meant = any(word is it for it in words)
        assert (value == word, word == value, value != word, word != value) == (is_meant,) * 2 + (not is_meant,) * 2
    assert {value.value: 1}[value] == 1
    assert all(type(value)(word) is value for word in words)


def test_so_does_a_value_of_an_own_spec():
    p = Projector("emulator", spec=INVENTED)
    p.fan_speed = "High Altitude"
    assert p.fan_speed == "High Altitude" and p.fan_speed != "quiet"
