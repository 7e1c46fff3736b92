"""Photos, which records name by their ids."""

from typing import Annotated, NamedTuple

from pydantic import Field

MOST_PHOTOS = 6
"""For one item."""
LARGEST_PHOTO_BYTES = 20 * 2**20
LONGEST_SIDE_PX = 1600
PhotoId = Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]
Photos = Annotated[tuple[PhotoId, ...], Field(max_length=MOST_PHOTOS)]


class Photo(NamedTuple):
    id: str
    """A digest of the file as it was sent, so that sending it again names the same photo."""
    jpeg: bytes
    """Upright, and with nothing but the picture in it."""
    thumbnail: bytes
    width: int
    height: int
