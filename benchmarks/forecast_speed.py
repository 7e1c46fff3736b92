"""How long it takes to renew every forecast of an invented fleet: python -m benchmarks.forecast_speed [N]"""

import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks import fleets
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.imports.pipeline import import_files
from tracker.services.admin import forecast_updates
from tracker.services.admin.startup import open_context


def main(bearings: int = 10_000) -> None:
    with tempfile.TemporaryDirectory() as folder, closing(open_context(Config(data=Path(folder)))) as ctx:
        import_files(ctx.acting_as(OPERATOR), fleets.files(range(bearings), ctx.clock().date()))
        started = time.perf_counter()
        renewed = forecast_updates.catch_up(ctx)
        print(f"{renewed:,} bearings loaded, forecast and stored in {time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
