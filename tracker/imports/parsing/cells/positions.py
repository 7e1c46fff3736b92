"""Marked positions round a ring, as people name them."""

import re

from schemas.positions import read_position
from tracker.imports.parsing.header_words import HEADER_WORDS
from tracker.imports.parsing.lexicon import plain

_NAMES = {
    word: name
    for name, words in {
        "fore": "fore ahead voraus fwd forward front bow vorn vorne avant delante delantero "
        "frente proa prua prora voor 前 前方",
        "aft": "aft astern achteraus rear back stern hinten arriere atras detras trasero popa "
        "achtern poppa akter achter 后 后方 後",
        "port": "port ps bb bombordo "
        "left lh links gauche babord izquierda izquierdo babor bakboord backbord 左 左侧",
        "starboard": "starboard stbd stb sb right rh rechts droite droit tribord derecha derecho estribor "
        "styrbord estibordo boreste dritta stuurboord steuerbord 右 右侧",
        "north": "north nord norte noord 北",
        "east": "east ost est este oost 东",
        "south": "south sud sur zuid 南",
        "west": "west ouest oeste 西",
    }.items()
    for word in words.split()
}
_CLOCK = re.compile(r"(?<![\d.])(\d\d?)\s*(?:o\W?\s?clock|uhr|uur|heures?|h|点钟?|:00(?::00)?)(?![\w:])")
_DEGREES = re.compile(
    r"(?<![\d.,])(\d{1,3})(?:[.,]0+)?(?![\d.,])\s*(°|o\b|deg(?:re+s?)?\b|grad(?:os|en)?\b|度)?"
)
_AROUND = {"position", "clearance", "reading", "number", "tilt", "settling", "radial", "bearing", "test"}
_AROUND |= {"jib", "direction"}
_UNMARKED = "#"


def _is_padding(text: str) -> bool:
    ideas = HEADER_WORDS.ideas(re.sub(r"\b(m?p|over|uber|nach|vers|hacia|side)\b", "", text))
    return ideas is not None and ideas <= _AROUND and text.strip() != "n"


def _crossed(text: str) -> str | None:
    """Read a measuring point and a jib direction from one text, as "Jib to port, fore"."""
    words = re.split(r"[\s/,:()-]+", text) if "jib" in HEADER_WORDS.mentions(text) else []
    for cut in range(1, len(words) if len(words) < 8 else 0):
        parts = " ".join(words[:cut]), " ".join(words[cut:])
        point, direction = map(_single, sorted(parts, key=lambda it: "jib" in HEADER_WORDS.mentions(it)))
        if point and direction:
            return f"{point}/{direction}"
    return None


def position_in(header: str) -> str | None:
    """The position that a header names. A bare number is marked, for `settled` to judge among the others.

    >>> [position_in(each) for each in ("Play at 90°", "3 o'clock", "Front", "Pos 1", "Fuel")]
    ['90', '90', 'fore', '#1', None]
    """
    text = plain(header)
    return _crossed(text) or _single(text)


def _single(text: str) -> str | None:
    if re.fullmatch(r"\d(\.\d+)?e[+-]\d\d", text):
        text = f"{float(text):g}"
    if (clock := _CLOCK.search(text)) and int(clock[1]) <= 12 and _is_padding(text.replace(clock[0], " ", 1)):
        return str(int(clock[1]) % 12 * 30)
    if (angle := _DEGREES.search(text)) and int(angle[1]) <= 360:
        rest = text.replace(angle[0], " ", 1)
        # "0° (front)" says the same thing twice.
        rest = " ".join(word for word in re.findall(r"\w+", rest) if not (angle[2] and word in _NAMES))
        if _is_padding(rest) and not re.search(r"(^|\s)-\d", text):
            return read_position(angle[1]) if angle[2] else f"{_UNMARKED}{int(angle[1])}"
    words = re.findall(r"\w+", text)
    if (named := [_NAMES[word] for word in words if word in _NAMES]) and len(named) <= 2:
        return " ".join(named) if _is_padding(" ".join(it for it in words if it not in _NAMES)) else None
    if words and re.fullmatch("[a-hnsw]", words[-1]) and _is_padding(" ".join(words[:-1])):
        return str(words[-1])
    return None


def settled(positions: list[str]) -> list[str]:
    """Bare numbers count the points, or are hours on a clock face, or else are degrees.

    >>> settled(["#1", "#2"]), settled(["#12", "#6"]), settled(["#0", "#90"])
    (['pos 1', 'pos 2'], ['0', '180'], ['0', '90'])
    """
    if any("/" in each for each in positions):
        points, _, directions = zip(*(each.partition("/") for each in positions), strict=True)
        pairs = zip(settled(list(points)), settled(list(directions)), strict=True)
        return ["/".join(filter(None, pair)) for pair in pairs]
    bare = {int(each[1:]) for each in positions if each.startswith(_UNMARKED)}

    def spelled(number: int) -> str:
        if 12 in bare and bare <= {3, 6, 9, 12}:
            return str(number % 12 * 30)
        return f"pos {number}" if 0 < max(bare) < 30 else read_position(number)

    return [spelled(int(each[1:])) if each.startswith(_UNMARKED) else each for each in positions]
