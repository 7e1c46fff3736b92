"""Making any text printable: finding what no font has, and letting long words wrap."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from schemas.errors import Refused

if TYPE_CHECKING:
    from typst import Fonts

_MAY_BREAK = "\u200b"
_LONG = 15
# Thai, Lao, Burmese, Khmer and the East Asian scripts have no spaces, and wrap by rules of their own.
_LONG_WORD = re.compile(
    rf"[^\s\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3000-\u9fff\uac00-\ud7af]{{{_LONG},}}"
)
_ORDINARY_WORD = re.compile(r"\W?[A-Z]?[a-z-]{,18}\W?")
_EAST_ASIAN = "CJK", "HIRAGANA", "KATAKANA", "HANGUL", "IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH", "BOPOMOFO"


def check_font_folder(folder: Path | None) -> None:
    if folder and not folder.is_dir():
        raise Refused(f"The font folder {folder} does not exist.")


def find_fonts(folder: Path | None) -> "Fonts":
    """Load Typst's own fonts, with the folder's or else the system's. They are looked for anew each time."""
    import typst

    return typst.Fonts(include_system_fonts=folder is None, font_paths=[folder] if folder else [])


def _is_mark(character: str) -> bool:
    return unicodedata.category(character).startswith("M")


def letters(text: str) -> list[str]:
    """Split text into characters with their accents, since one font must have a letter's every part."""
    found: list[str] = []
    for character in text:
        if found and _is_mark(character) and found[-1] != "\n":
            found[-1] += character
        else:
            found.append(character)
    return found


def is_plain(text: str) -> bool:
    return text.isascii() and text.replace("\n", "").isprintable()


def unprintable(texts: Iterable[str], fonts: "Fonts") -> set[str]:
    """Find the letters that no font has.

    PDF/A forbids a missing glyph, so a trial with one letter a line fails at just those lines.
    """
    import typst

    used = {letter for text in texts if not is_plain(text) for letter in letters(text)}
    tried = sorted(letter for letter in used if not is_plain(letter))
    escaped = ("".join(f"\\u{{{ord(each):x}}}" for each in letter) for letter in tried)
    trial = "".join(f'#"{letter}" #parbreak()\n' for letter in escaped).encode()
    try:
        typst.compile(trial, font_paths=fonts, pdf_standards="a-2b", pdf_tags=False)
    except typst.TypstError as error:
        if not (lines := re.findall(r"\.typ:(\d+):", error.diagnostic)):
            raise
        return {tried[int(line) - 1] for line in lines}
    return set()


def refused_in(diagnostic: str, texts: Iterable[str]) -> set[str]:
    """Return the letters that Typst's errors quote as having no glyph."""
    quoted = "".join(re.findall(r'the text `"(.*?)"` could not', diagnostic))
    named = set(re.sub(r"\\u\{(\w+)\}", lambda code: chr(int(code[1], 16)), quoted))
    odd = {character for character in named if not is_plain(character)}
    return {letter for text in texts if odd & set(text) for letter in letters(text) if odd & set(letter)}


def _codes(letter: str) -> str:
    return " ".join(f"U+{ord(each):04X}" for each in letter)


def _breakable(word: re.Match[str]) -> str:
    each = letters(word[0])
    if len(each) < _LONG or _ORDINARY_WORD.fullmatch(word[0]):
        return word[0]
    return _MAY_BREAK.join("".join(each[start : start + 5]) for start in range(0, len(each), 5))


def printable(text: str, missing: set[str]) -> str:
    """Let long words wrap, and spell a letter with no font by its number, so that it can be recovered."""
    text = _LONG_WORD.sub(_breakable, text)
    if not missing or is_plain(text):
        return text
    return "".join(f"[{_codes(each)}]" if each in missing else each for each in letters(text))


def _script(letter: str) -> tuple[str, str]:
    """Return the name of the letter's script, and a font that has it."""
    first = unicodedata.name(letter[0], "").replace("-", " ").partition(" ")[0]
    if first in _EAST_ASIAN:
        return "Chinese, Japanese or Korean", "Noto Sans CJK (fonts-noto-cjk on Debian and Ubuntu)"
    if unicodedata.category(letter[0])[0] == "L":
        family = "" if first in ("LATIN", "GREEK", "CYRILLIC", "") else f" {first.title()}"
        return first.title() or "some letters", f"Noto Sans{family} (fonts-noto-core on Debian and Ubuntu)"
    if first:
        return "some signs", "Noto Sans Symbols or Noto Color Emoji"
    return "control or private characters", ""


def font_warnings(missing: set[str]) -> list[str]:
    """Write one warning for each script. Letters are named by number, so that the warning itself prints."""
    scripts: dict[tuple[str, str], list[str]] = defaultdict(list)
    for letter in sorted(missing):
        scripts[_script(letter)].append(_codes(letter))
    return [
        f"No font was found for {script}: {', '.join(codes[:6])}"
        + (f" and {len(codes) - 6} more" if len(codes) > 6 else "")
        + ". Each is printed as its Unicode number, in brackets."
        + (f" Install {font} where Slewtrack runs, and make the document again." if font else "")
        for (script, font), codes in scripts.items()
    ]
