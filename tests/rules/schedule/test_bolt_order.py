import pytest

from tracker.rules.schedule.bolt_order import crosswise


def apart(one, other, count):
    return min((one - other) % count, (other - one) % count)


def test_every_bolt_is_tightened_once_and_followed_by_the_one_across():
    for count in range(1, 301):
        order = crosswise(count)
        assert sorted(order) == list(range(1, count + 1))
        # Of an odd number, one bolt is left without a partner.
        paired = [bolt for bolt in order if count % 2 == 0 or bolt != (count + 1) // 2]
        assert all(apart(*pair, count) == count // 2 for pair in zip(paired[::2], paired[1::2], strict=True))


@pytest.mark.parametrize("count", [12, 17, 30, 45, 72])
def test_the_first_four_make_a_cross(count):
    first = sorted(crosswise(count)[:4])
    assert all(abs(apart(first[index], first[index - 1], count) - count / 4) < 1.5 for index in range(4))
