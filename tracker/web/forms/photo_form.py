"""Reading the photos that come with a form."""

from schemas.errors import Refused
from schemas.photos import LARGEST_PHOTO_BYTES, MOST_PHOTOS, Photo
from tracker.core.photo_files import prepare
from tracker.web.forms.form import Form


def read_photos(form: Form, name: str) -> list[Photo]:
    """Read the uploaded photos. The same file sent twice is one photo."""
    # A field in which nothing was chosen still sends a part, with no file name.
    files = [file for file in form.files.getlist(name) if file.filename]
    if len(files) > MOST_PHOTOS:
        form.reject({name: f"Choose at most {MOST_PHOTOS} photos here, not {len(files)}."})
    photos = {}
    for file in files:
        try:
            photo = prepare(file.read(LARGEST_PHOTO_BYTES + 1))
        except Refused as error:
            form.reject({name: f"“{file.filename}” cannot be used. {error}"})
        finally:
            # An entry that is refused may yet be kept whole, for a manager.
            file.seek(0)
        photos[photo.id] = photo
    return list(photos.values())
