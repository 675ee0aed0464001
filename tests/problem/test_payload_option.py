"""The option `payload`, as people type it."""

import pytest

from chargeroute import InputError
from chargeroute.problem.switch import parse_payload


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Spray", "spray"),
        ("none", "none"),
        ("relay: 0", "relay:0"),
        (" servo:9, 1900, 1100", "servo:9,1900,1100"),
    ],
)
def test_case_and_spaces_do_not_matter(typed, meant):
    assert str(parse_payload(typed)) == meant


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("laser", "must be photo, video, spray"),
        ("relay", "relay:0"),
        ("relay:-1", "relay:0"),
        ("spray:1", "must be photo"),
        ("servo:9,1900", "CHANNEL,ON,OFF"),
        ("servo:0,1900,1100", "channel must be from 1 to 32"),
        ("servo:9,100,0", "microseconds, must be from 500 to 2500"),
        ("servo:9,1500,1500", "different pulses"),
    ],
)
def test_what_no_autopilot_could_switch_is_refused(typed, cause):
    with pytest.raises(InputError, match=cause):
        parse_payload(typed)
