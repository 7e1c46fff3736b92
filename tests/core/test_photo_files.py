import struct
import zlib
from contextlib import suppress
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageCms, ImageOps

from schemas.errors import Refused
from schemas.photos import LARGEST_PHOTO_BYTES
from tests.support.pictures import HEIC, UPRIGHT, phone_exif, quartered, quarters, saved, sideways
from tracker.core.photo_files import prepare

FORMATS = ["JPEG", "PNG", "WEBP"]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_orientation_is_stored_as_a_viewer_shows_it(orientation, format):
    content = saved(quartered(), format, exif=phone_exif(orientation))
    shown = ImageOps.exif_transpose(Image.open(BytesIO(content)))
    photo = prepare(content)
    assert quarters(photo.jpeg) == quarters(photo.thumbnail) == quarters(saved(shown, "PNG"))
    assert (photo.width, photo.height) == shown.size


def test_a_large_sideways_photo_is_shrunk_and_upright():
    photo = prepare(sideways(3000, 4000))
    assert (photo.width, photo.height, quarters(photo.jpeg)) == (1200, 1600, UPRIGHT)
    assert Image.open(BytesIO(photo.thumbnail)).size == (270, 360)


def test_a_heic_photo_is_stored_as_an_upright_jpeg_with_no_metadata():
    photo = prepare(HEIC.read_bytes())
    assert (photo.width, photo.height, quarters(photo.jpeg)) == (120, 160, UPRIGHT)
    assert b"Secret" not in photo.jpeg


def test_a_damaged_heic_photo_is_refused_or_gives_a_jpeg():
    content = HEIC.read_bytes()
    with pytest.raises(Refused, match="cut short"):
        prepare(content[:-100])
    for place in range(0, len(content), 13):
        with suppress(Refused):
            assert prepare(content[:place] + b"\xff" + content[place + 1 :]).jpeg.startswith(b"\xff\xd8")


def test_nothing_but_the_picture_is_kept():
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    content = saved(quartered(), exif=phone_exif(1), comment="Secret", xmp=b"Secret", icc_profile=profile)
    photo = prepare(content + b"Secret")
    for jpeg in photo.jpeg, photo.thumbnail:
        assert b"Secret" not in jpeg
        assert [name for name, _ in Image.open(BytesIO(jpeg)).applist] == ["APP0"]


def test_damaged_metadata_does_not_cost_the_picture():
    content = saved(quartered(), exif=b"Exif\0\0rubbish", icc_profile=b"rubbish")
    assert quarters(prepare(content).jpeg) == UPRIGHT


@pytest.mark.parametrize(("mode", "format"), [("CMYK", "JPEG"), ("P", "PNG"), ("RGBA", "WEBP")])
def test_other_colour_modes_keep_their_colours(mode, format):
    assert quarters(prepare(saved(quartered().convert(mode), format)).jpeg) == UPRIGHT


@pytest.mark.parametrize(("mode", "options"), [("RGBA", {}), ("LA", {}), ("P", {"transparency": 0})])
def test_what_is_transparent_becomes_white(mode, options):
    assert quarters(prepare(saved(Image.new(mode, (8, 8)), "PNG", **options)).jpeg) == ["white"] * 4


def test_sixteen_bit_grey_stays_grey():
    photo = prepare(saved(Image.new("I;16", (8, 8), 100 * 257), "PNG"))
    assert Image.open(BytesIO(photo.jpeg)).getpixel((4, 4)) == pytest.approx((100, 100, 100), abs=2)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "cut short"),
        (b'<?xml version="1.0"?><svg/>', "an SVG drawing"),
        (saved(quartered(), "GIF"), "a GIF"),
        (b"Greased it", "not a photo"),
    ],
    ids=["empty", "heic", "svg", "gif", "text"],
)
def test_other_files_are_refused_by_name(content, words):
    with pytest.raises(Refused, match=words):
        prepare(content)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("share", [0.05, 0.5, 0.9])
def test_a_file_cut_short_is_refused(format, share):
    content = saved(quartered(600, 800), format)
    with pytest.raises(Refused, match="cut short"):
        prepare(content[: int(len(content) * share)])


@pytest.mark.parametrize("side", [8000, 60_000])
def test_too_many_pixels_are_refused_from_the_header_alone(side):
    png = saved(quartered(), "PNG")
    header = b"IHDR" + struct.pack(">II", side, side) + png[24:29]
    with pytest.raises(Refused, match="megapixels"):
        prepare(png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:])


def test_too_many_bytes_are_refused():
    with pytest.raises(Refused, match="larger than 20 MB"):
        prepare(sideways() + bytes(LARGEST_PHOTO_BYTES))


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.sampled_from(FORMATS), st.dictionaries(st.integers(0, 2000), st.integers(0, 255), max_size=4))
def test_a_garbled_file_is_refused_or_gives_a_jpeg(format, changes):
    content = bytearray(saved(quartered(), format, exif=phone_exif(6)))
    for place, byte in changes.items():
        content[place % len(content)] = byte
    with suppress(Refused):
        assert Image.open(BytesIO(prepare(bytes(content)).jpeg)).format == "JPEG"
