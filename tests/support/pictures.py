"""Invented photos: four coloured quarters, so that any turn or flip shows."""

from io import BytesIO
from pathlib import Path

from PIL import ExifTags, Image

from tracker.core.photo_files import prepare
from tracker.services.records import photos

UPRIGHT = ["red", "lime", "blue", "white"]
HEIC = Path(__file__).with_name("sideways.heic")
"""What `sideways(120, 160)` shows. It is a file because the decoder cannot write one."""
_COLOURS = {(1, 0, 0): "red", (0, 1, 0): "lime", (0, 0, 1): "blue", (1, 1, 1): "white", (0, 0, 0): "black"}


def quartered(width=60, height=80):
    picture = Image.new("RGB", (2, 2))
    for index, colour in enumerate(UPRIGHT):
        picture.paste(colour, (index % 2, index // 2, index % 2 + 1, index // 2 + 1))
    return picture.resize((width, height), Image.Resampling.NEAREST)


def quarters(content):
    """The colours in reading order."""
    picture = Image.open(BytesIO(content)).convert("RGB")
    points = [(picture.width * x // 4, picture.height * y // 4) for y in (1, 3) for x in (1, 3)]
    return [_COLOURS.get(tuple(level // 128 for level in picture.getpixel(point))) for point in points]


def saved(picture, format="JPEG", **options):
    file = BytesIO()
    picture.save(file, format, **options)
    return file.getvalue()


def phone_exif(orientation):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    exif[ExifTags.Base.Make] = "Secret phone"
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitudeRef: "N", ExifTags.GPS.GPSLatitude: (1.0, 2.0, 3.0)}
    return exif


def sideways(width=60, height=80):
    """As a phone held upright stores it."""
    return saved(quartered(width, height).rotate(90, expand=True), exif=phone_exif(6))


def attach_photo(ctx, bearing_id):
    photo = prepare(sideways())
    with ctx.write(ctx.actor.role) as tx:
        photos.attach(tx, bearing_id, [photo])
    return photo
