"""The order in which a ring's bolts are tightened."""


def crosswise(count: int) -> list[int]:
    """Order bolts numbered from 1 round the ring: one, the one across, then on to the widest gap left.

    >>> crosswise(8), crosswise(5)
    ([1, 5, 3, 7, 2, 6, 4, 8], [1, 4, 2, 5, 3])
    """
    half = (count + 1) // 2
    starts, gaps = [0], [(0, half)]
    for low, high in gaps:
        if high - low > 1:
            starts.append(middle := (low + high) // 2)
            gaps += [(low, middle), (middle, high)]
    return [index + 1 for start in starts for index in (start, start + half) if index < count]
