"""What both smoothers take and return (reading `curve-range`)."""

import math

import pytest

from refguide import RefguideError
from refguide.stats.curve import Curve
from refguide.stats.kernel import kernel_smooth
from refguide.stats.lowess import lowess

CURVE = Curve(times=(1, 3, 7, 8), values=(10, 20, 0, 4))


def test_a_curve_is_straight_between_its_times():
    assert list(map(CURVE, [1, 1.5, 3, 6, 7, 7.25, 8])) == [10, 12.5, 20, 5, 0, 1, 4]


def test_a_curve_keeps_its_end_values_beyond_its_times():
    assert list(map(CURVE, [-math.inf, 0.5, 9, math.inf])) == [10, 10, 4, 4]


def test_a_curve_refuses_a_missing_time():
    with pytest.raises(RefguideError, match=r"^a curve has no value at a missing time$"):
        CURVE(math.nan)


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        ([], [], "a smoother needs at least one point"),
        ([1, 2], [1], "there are 2 times but 1 values"),
        ([1, None], [1, 2], "a smoother needs numbers, with none missing"),
        ([1, 2], [1, "high"], "a smoother needs numbers, with none missing"),
        ([1, math.nan], [1, 2], "a smoother needs finite numbers below 1e150, with none missing"),
        ([0], [1e150], "a smoother needs finite numbers below 1e150, with none missing"),
    ],
)
def test_smoothers_refuse_points_that_they_cannot_use(x, y, message):
    for smoother in (lowess, kernel_smooth):
        with pytest.raises(RefguideError, match=f"^{message}$"):
            smoother(x, y, 1)
