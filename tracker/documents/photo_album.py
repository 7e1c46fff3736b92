"""A document's photos. Each that any version of its records names is printed somewhere."""

import io
from collections.abc import Iterable, Iterator

from reports.pdf import blocks
from reports.pdf.blocks import Block
from schemas.inspections import Inspection
from schemas.records import Detail
from schemas.units import counted, day_text
from tracker.core.context import Context
from tracker.documents.dossier_data import Versions
from tracker.queries.photos import load_photos

MOST_AT_FULL_SIZE = 30
"""With more, each is cut to what prints sharply, so that the file can still be sent."""
PRINTED_PX = 720


def photos_of(detail: Detail) -> list[str]:
    parts = detail.answers.values() if isinstance(detail, Inspection) else [detail]
    return [id_ for part in parts for id_ in getattr(part, "photos", ())]


def _reduced(jpeg: bytes) -> bytes:
    from PIL import Image

    with Image.open(io.BytesIO(jpeg)) as picture:
        picture.thumbnail((PRINTED_PX, PRINTED_PX), reducing_gap=1.0)
        picture.save(smaller := io.BytesIO(), "JPEG", quality=80)
    return smaller.getvalue()


class Album:
    def __init__(self, ctx: Context, bearing_id: int, records: Iterable[Versions]) -> None:
        ids = {id_ for versions in records for line in versions for id_ in photos_of(line.detail)}
        # One at a time, so that a life's photos are never all in memory at full size.
        found = (photo for id_ in ids for photo in load_photos(ctx, bearing_id, [id_]))
        self._jpegs = {it.id: _reduced(it.jpeg) if len(ids) > MOST_AT_FULL_SIZE else it.jpeg for it in found}
        self._shown: set[str] = set()

    def show(self, captioned: Iterable[tuple[str, str]]) -> Iterator[Block]:
        wanted = list(captioned)
        self._shown.update(id_ for id_, _ in wanted)
        yield blocks.photos((self._jpegs[id_], caption) for id_, caption in wanted if id_ in self._jpegs)
        if lost := [caption for id_, caption in wanted if id_ not in self._jpegs]:
            missing = f"{counted(len(lost), 'photo')} could not be found: {'; '.join(lost)}."
            yield blocks.words(blocks.styled(missing, "bad"))

    def the_rest(self, records: Iterable[Versions]) -> Iterator[Block]:
        rest = {
            id_: f"{day_text(line.record.day)}, {line.record.kind}"
            + (f", version {line.record.version} of {len(versions)}" if len(versions) > 1 else "")
            for versions in records
            for line in versions
            for id_ in photos_of(line.detail)
            if id_ not in self._shown
        }
        if rest:
            yield blocks.heading("Other photos")
            yield from self.show(rest.items())
