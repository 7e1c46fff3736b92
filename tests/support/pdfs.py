"""Reading PDFs back, and what goes into them."""

from io import BytesIO

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pypdf import PdfReader

from schemas.inspections import Answer, ChecklistItem, Inspection, Signature
from schemas.records import Visit
from tracker.services.records import visits

THAI = "กขค"


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def text_of(pdf):
    return " ".join(pages_of(pdf))


def images_of(pdf):
    return [image.data for page in PdfReader(BytesIO(pdf)).pages for image in page.images]


def write_font(folder, letters):
    """An invented font, in which each of the letters is a triangle."""
    names = {ord(letter): f"uni{ord(letter):04X}" for letter in letters}
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((250, 600))
    pen.lineTo((500, 0))
    pen.closePath()
    glyphs = dict.fromkeys([".notdef", *names.values()], pen.glyph())
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap(names)
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (600, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Triangles", "styleName": "Regular", "psName": "Triangles"})
    font.setupOS2(fsType=0)
    font.setupPost()
    font.save(folder / "triangles.ttf")


def inspect(yard, *also, photos=(), meter=None, note="", **answers):
    """Signed, and satisfactory but for the answers given. Returns the record's id."""
    detail = Inspection(
        answers={item: answers.get(item, Answer(result="satisfactory")) for item in ChecklistItem},
        signature=Signature(name=yard.ctx.actor.name, role=yard.ctx.actor.role, at=yard.clock()),
    )
    visit = Visit(day=yard.today, meter=meter, note=note, details=[detail, *also], confirmed=True)
    visits.log_work(yard.ctx, yard.bearing, visit, photos=photos)
    return str(visit.id)
