"""How long it takes to renew every forecast of an invented fleet: python -m benchmarks.forecast_speed [N]"""

import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks import fleets
from tracker.config import Config
from tracker.services import learning
from tracker.services.context import OPERATOR, open_context
from tracker.services.imports import import_files


def main(bearings: int = 10_000) -> None:
    with tempfile.TemporaryDirectory() as folder, closing(open_context(Config(data=Path(folder)))) as ctx:
        import_files(ctx.acting_as(OPERATOR), fleets.files(range(bearings), ctx.clock().date()))
        started = time.process_time()
        renewed = learning.catch_up(ctx)
        each_ms = (time.process_time() - started) * 1000 / renewed
        print(f"{renewed:,} bearings loaded, forecast and stored: {each_ms:.1f} ms of CPU each")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
