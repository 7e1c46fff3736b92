"""Turning a file that is said to be a photo into one that is safe to keep and to show."""

from contextlib import suppress
from functools import cache
from hashlib import blake2b
from io import BytesIO

from PIL import ExifTags, Image, ImageCms, UnidentifiedImageError

from schemas.errors import Refused
from schemas.photos import LARGEST_PHOTO_BYTES, LONGEST_SIDE_PX, Photo

MOST_MEGAPIXELS = 52
"""Just over what a phone's 50-megapixel mode gives."""
THUMBNAIL_SIDE_PX = 360
_ADVICE = "Send it as JPEG, HEIC, PNG or WebP."
_TOO_MANY_PIXELS = f"It has more than {MOST_MEGAPIXELS} megapixels. Send a smaller one."
_DAMAGED = "It is damaged or cut short. Take or choose it again."
# Words for what people do send, by a mark near the start of the file.
_OTHER_KINDS = {
    "an AVIF photo": (b"ftypavi",),
    "a video": (b"ftyp",),
    "an SVG drawing": (b"<svg",),
    "a PDF": (b"%PDF-",),
    "a GIF": (b"GIF87a", b"GIF89a"),
    "a TIFF": (b"II*\0", b"MM\0*"),
}
# By EXIF orientation. Pillow's own helper also rewrites the metadata, and fails where that is damaged.
_TO_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def prepare(content: bytes) -> Photo:
    """Re-encode an uploaded photo. Only its pixels are kept, so no location or other metadata survives."""
    if not content:
        raise Refused("The file is empty.")
    if len(content) > LARGEST_PHOTO_BYTES:
        raise Refused(f"It is larger than {LARGEST_PHOTO_BYTES // 2**20} MB. Send a smaller one.")
    try:
        with Image.open(BytesIO(content), formats=_formats()) as source:
            picture = _picture_in(source)
    except UnidentifiedImageError:
        raise Refused(_why_unreadable(content)) from None
    except Image.DecompressionBombError:
        raise Refused(_TOO_MANY_PIXELS) from None
    except (OSError, ValueError, SyntaxError, EOFError, RuntimeError):
        raise Refused(_DAMAGED) from None
    small = picture.copy()
    small.thumbnail((THUMBNAIL_SIDE_PX, THUMBNAIL_SIDE_PX))
    return Photo(blake2b(content, digest_size=16).hexdigest(), _jpeg(picture), _jpeg(small), *picture.size)


@cache
def _formats() -> tuple[str, ...]:
    """Name the formats that are taken. HEIC's decoder is loaded only once a photo comes."""
    from pi_heif import register_heif_opener

    register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)
    return "JPEG", "PNG", "WEBP", "HEIF"


def _why_unreadable(content: bytes) -> str:
    if content.startswith((b"\xff\xd8", b"\x89PNG")) or content[8:12] in (b"WEBP", b"heic", b"heix", b"mif1"):
        return _DAMAGED
    start = content[:512]
    kind = next((kind for kind, marks in _OTHER_KINDS.items() if any(m in start for m in marks)), None)
    return f"It is {kind or 'not a photo that Slewtrack can read'}. {_ADVICE}"


def _picture_in(source: Image.Image) -> Image.Image:
    # The header gives the size, so a file that would fill the memory is never unpacked.
    if source.width * source.height > MOST_MEGAPIXELS * 10**6:
        raise Refused(_TOO_MANY_PIXELS)
    # A JPEG unpacks much faster at a fraction of its size.
    scale = min(1, LONGEST_SIDE_PX / max(source.size))
    source.draft(None, (max(1, int(source.width * scale)), max(1, int(source.height * scale))))
    source.load()
    picture = _in_eight_bits(source)
    picture.thumbnail((LONGEST_SIDE_PX, LONGEST_SIDE_PX))
    picture = _in_srgb(picture, source.info.get("icc_profile"))
    bare = Image.new("RGB", picture.size, "white")
    bare.paste(picture, mask=picture if picture.mode == "RGBA" else None)
    turn = _turn_of(source)
    return bare if turn is None else bare.transpose(turn)


def _in_eight_bits(source: Image.Image) -> Image.Image:
    if source.mode.startswith("I"):
        # Converting 16-bit grey directly would clip nearly all of it to white.
        return source.convert("I").point(lambda level: level / 257).convert("L")
    if source.has_transparency_data:
        return source.convert("RGBA")
    return source if source.mode in ("RGB", "CMYK") else source.convert("RGB")


def _in_srgb(picture: Image.Image, profile: bytes | None) -> Image.Image:
    """The colour profile is dropped with the rest, so it is applied first: rust must look like rust."""
    if profile:
        mode = "RGBA" if picture.mode == "RGBA" else "RGB"
        with suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            return ImageCms.profileToProfile(picture, BytesIO(profile), srgb, outputMode=mode) or picture
    return picture


def _turn_of(source: Image.Image) -> Image.Transpose | None:
    # Damaged metadata is no reason to refuse a sound picture.
    with suppress(Exception):
        return _TO_UPRIGHT.get(source.getexif().get(ExifTags.Base.Orientation, 1))
    return None


def _jpeg(picture: Image.Image) -> bytes:
    file = BytesIO()
    picture.save(file, "JPEG", quality=85, optimize=True)
    return file.getvalue()
