import sys
from concurrent.futures import ThreadPoolExecutor
from time import sleep

import pytest

from schemas.errors import Unavailable
from tracker.store.db import write_queue


def test_writers_go_in_the_order_in_which_they_came(tmp_path):
    queue, order = write_queue.WriteQueue(tmp_path), []

    def write(number):
        with queue.turn(30):
            order.append(number)

    with ThreadPoolExecutor(5) as pool, queue.turn(30):
        for number in range(5):
            pool.submit(write, number)
            while len(queue._queue) < number + 2:
                sleep(0.001)
    assert order == [0, 1, 2, 3, 4]


def test_a_writer_that_gives_up_is_told_and_holds_nobody_up(tmp_path):
    queue = write_queue.WriteQueue(tmp_path)
    with queue.turn(0), pytest.raises(Unavailable, match="Nothing was saved"), queue.turn(0):
        pass
    with queue.turn(0):
        pass


@pytest.mark.skipif(sys.platform == "win32", reason="Waiting writers cannot be seen there.")
def test_long_work_pauses_only_while_someone_wants_to_write(tmp_path, monkeypatch):
    pauses, theirs = [], write_queue.WriteQueue(tmp_path).turn(0)
    monkeypatch.setattr(write_queue, "sleep", lambda s: pauses.append(theirs.__exit__(None, None, None)))
    write_queue.WriteQueue(tmp_path).give_way()
    assert not pauses
    theirs.__enter__()
    write_queue.WriteQueue(tmp_path).give_way()
    assert len(pauses) == 1
