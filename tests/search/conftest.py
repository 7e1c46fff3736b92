from collections import Counter, defaultdict

import pytest

_TALLY = Counter()


@pytest.fixture
def tally():
    """What the search has done, counted by (subject, outcome)."""
    return _TALLY


def pytest_terminal_summary(terminalreporter):
    lines = defaultdict(list)
    for (subject, outcome), number in sorted(_TALLY.items()):
        lines[subject].append(f"{outcome} {number:,}")
    for subject, counts in lines.items():
        terminalreporter.write_line(f"{subject:28}{', '.join(counts)}")
