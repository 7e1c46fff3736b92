# ruff: noqa: RUF001
"""Which encoding a text file is in. Detectors garble short files, so each code page must spell real words."""

import codecs
import re
from collections.abc import Callable
from functools import partial
from itertools import islice

from schemas.errors import Refused
from schemas.layouts import ENCODINGS
from tracker.imports.parsing.header_words import HEADER_WORDS

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SIGNS = re.compile(r"(?<![^\W\d])[€£§±×½¼¾©«„‘“¿¡•·µ]|[°ºª²³®™»”…](?![^\W\d]{2})|[–—’´\xa0]")
_WESTERN = "äöüßé", "àâçéèêëîïôùûüœ", "áéíóúñü", "áàâãçéêíóôõú", "åæøé", "åäöéšž", "àèéìòù"
_CENTRAL = "ąćęłńóśźż", "áčďéěíňóřšťúůýžäľôĺ", "áéíóöőúüű", "ăâîşţ", "čćđšž", "äöüß"
# What Polish and Czech look like when they are read as Western.
_NOT_WESTERN = re.compile(r"ñ(?![aeiouáéíóú])|è[aeiouáíé]|^è.|[ìò].|ê$|ø[ií]|[^aeiou]æ$")
_COMMON = "吊车起重机挖掘塔号港码头工地厂場场门座車機號碼頭廠門クレーン"
_COMMON_WORDS = re.compile(
    f"[{_COMMON}]|кран|экскаватор|порт|크레인|호기|γεραν|vinç|jeřáb|dźwig|żuraw", re.IGNORECASE
)


def _is_cased(word: str) -> bool:
    return word.isalpha() and (word.islower() or word.isupper() or word.istitle())


def _latin(alphabets: tuple[str, ...], word: str) -> bool:
    accented = {letter for letter in word.replace("İ", "i").lower() if not letter.isascii()}
    has_plain = re.search("[A-Za-z]", word) or word.lower() in ("à", "é", "è", "å", "ø", "ö", "à", "ó")
    cased = _is_cased(word.replace("ß", "")) or _is_cased(re.sub("^[A-Za-z]*(?=[A-Z])", "", word))
    return bool(has_plain) and cased and any(accented <= set(alphabet) for alphabet in alphabets)


def _script(letters: str, word: str) -> bool:
    cased = _is_cased(word) or word.lower() == word.upper()
    return cased and re.fullmatch(letters, word.lower()) is not None


def _everyday(encoding: str, leads: set[int], word: str) -> bool:
    """Tell whether a word has only common characters, which these code pages keep in one block."""
    coded = [letter.encode(encoding, "replace") for letter in word if not letter.isascii()]
    return sum(len(each) == 2 and each[0] in leads for each in coded) >= 0.75 * len(coded)


def _western(word: str) -> bool:
    return _latin(_WESTERN, word) and not _NOT_WESTERN.search(word.lower())


_SPELLS: dict[str, Callable[[str], bool]] = {
    "cp1252": partial(_latin, (*_WESTERN, "áðéíóúýþæö")),
    "cp1250": partial(_latin, _CENTRAL),
    "cp1254": partial(_latin, ("çğıöşüâ",)),
    "cp1257": partial(_latin, ("ąčęėįšųūž", "āčēģīķļņšūž")),
    "cp1251": partial(_script, "[а-яёіїєґў№]+"),
    "cp1253": partial(_script, "[α-ω]*[άέήίόύώ][α-ω]*|[α-ω]{1,3}"),
    "cp1255": partial(_script, "[א-ת]+"),
    "cp1256": partial(_script, "[ء-ي]+"),
    "gb18030": partial(_everyday, "gb2312", {0xA1, 0xA3, 0xA8, *range(0xB0, 0xD8)}),
    "cp950": partial(_everyday, "cp950", set(range(0xA1, 0xC7))),
    "cp932": partial(_everyday, "cp932", set(range(0x81, 0x99))),
    "cp949": partial(_everyday, "euc-kr", set(range(0xB0, 0xC9))),
}


def _bad_line(content: bytes, encoding: str) -> int | None:
    decoder, lines = codecs.getincrementaldecoder(encoding)(), 1
    for start in range(0, len(content), 2**20):
        try:
            text = decoder.decode(content[start : start + 2**20], start + 2**20 >= len(content))
        except UnicodeDecodeError as error:
            return lines + error.object[: error.start].count(b"\n")
        if "\0" in text:
            return lines + text[: text.index("\0")].count("\n")
        lines += text.count("\n")
    return None


def _unicode(content: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS.items() if content.startswith(mark)), None):
        return marked
    even, odd = content[:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) > min(len(content), 4096) / 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None if _bad_line(content, "utf-8") and b"\0" not in content else "utf-8"


def _spells(text: str, test: Callable[[str], bool]) -> bool:
    runs = re.findall(r"[A-Za-z\x80-\U0010ffff]+", _SIGNS.sub(" ", text))
    words = {word for word in runs if not word.isascii()}
    return sum(map(test, words)) >= 0.9 * len(words)


def _code_pages(content: bytes) -> tuple[list[str], bool]:
    """Return the code pages that the file may be in, likeliest first, and whether the first is certain."""
    from charset_normalizer import from_bytes

    lines = (line[0] for line in re.finditer(rb"[^\r\n]+", content) if not line[0].isascii())
    sample = b"\n".join(dict.fromkeys(islice(lines, 2000)))
    texts = {
        name: sample.decode(name) for name in ENCODINGS if "utf" not in name and not _bad_line(sample, name)
    }
    # UTF-8 with a stray byte in it would spell words in several code pages, all wrong.
    if 2 * sum(not _bad_line(line, "utf-8") for line in sample.splitlines()) > sample.count(b"\n"):
        return list(texts), False
    if "cp1252" in texts and _spells(texts["cp1252"], _western):
        return ["cp1252"], True
    known = {
        name: len(HEADER_WORDS.mentions(" ".join(re.findall(r"[^\x00-\x7f]{2,}", text[:2000]))))
        + len(_COMMON_WORDS.findall(text))
        for name, text in texts.items()
    }
    possible = [name for name, test in _SPELLS.items() if name in texts and _spells(texts[name], test)]
    best = [name for name in possible if known[name] == max(known[each] for each in possible)]
    if len({texts[name] for name in best}) == 1:
        return best[:1], True
    detected = [codecs.lookup(match.encoding).name for match in from_bytes(sample[:20_000])]
    ranked = sorted(texts, key=lambda name: (name not in best, name not in detected[:1]))
    return ranked, False


def encodings_of(content: bytes, chosen: str | None = None) -> list[str]:
    """The file's encoding; or, where the user must be asked, several. Unicode is never overruled."""
    if not (encoding := _unicode(content)) or (chosen and content.isascii() and b"\0" not in content):
        encoding = chosen
    if not encoding:
        found, is_sure = _code_pages(content)
        readable = [name for name in found if not _bad_line(content, name)]
        if readable and (is_sure or len(readable) > 1):
            return readable
        raise Refused("Its encoding cannot be told. Give it with --encoding, or save the file as CSV UTF-8.")
    try:
        b"a".decode(encoding, "ignore")
        line = _bad_line(content, encoding)
    except (LookupError, ValueError):
        raise Refused(f"“{encoding}” is not an encoding. Some are: {', '.join(ENCODINGS)}.") from None
    if line:
        raise Refused(f"Line {line} is not {encoding.upper()} text. Save the file as CSV UTF-8.")
    return [encoding]
