"""The margin follows the loop's lag."""

import pytest

from anyplan.service.scheduling.punctuality import LEAST_MARGIN, MOST_MARGIN, Punctuality


def lagging(lag, answers):
    punctuality = Punctuality()
    for answer in range(answers):
        punctuality.note_answer(planned=answer / 1000 - lag, deadline=answer / 1000 + 0.001, now=answer / 1000)
    return punctuality


def test_it_grows_under_lag_and_shrinks_when_that_ends():
    punctuality = lagging(0.004, 100)
    assert 0.004 < punctuality.margin(0.1) < 0.008
    assert punctuality.margin(20) == Punctuality().margin(0) == LEAST_MARGIN


def test_a_long_stall_does_not_give_away_everyones_time():
    assert lagging(5, 100).margin(0.1) == MOST_MARGIN
    assert lagging(5, 100).answer_time(arrived=0.1, deadline=0.104, now=0.1) == pytest.approx(0.102)


def test_lateness_is_negative_when_early():
    assert Punctuality().lateness_ms() == {}
    assert lagging(0.004, 10).lateness_ms() == {"p50": -1, "p90": -1, "p99": -1, "max": -1}
