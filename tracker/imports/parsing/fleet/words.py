"""What the headers of a fleet sheet say, and the makers that tell a machine from a ring."""

import re
from functools import lru_cache

from tracker.imports.parsing.cells.choices import TASK_WORDS
from tracker.imports.parsing.cells.dates import is_day
from tracker.imports.parsing.header_words import HEADER_WORDS
from tracker.imports.parsing.lexicon import FILLER, Lexicon, plain

_OWN = Lexicon(
    {
        FILLER: "and und et y e osha ansi asme "
        "most as dd mm yy yyyy tt jjjj da di della do dos das dei z 一次 次",
        "last": "last latest recent letzte letzter letztes zuletzt dernier derniere ultimo ultima ult "
        "laatste laatst senaste senast sist siste sidste seneste ostatni ostatnia ostatnie "
        "上次 最近 最后 上一次 前回",
        "next": "next due expiry expires expiration exp until planned scheduled interval every frequency "
        "remaining left since nachste nachster naechste fallig faellig gultig intervall seit prochain "
        "prochaine echeance proximo proxima vencimiento vence prossimo prossima scadenza volgende "
        "vervaldatum nasta neste naeste næste nastepny nastepna nastepne termin 下次 到期 周期",
        "bought": "purchase purchased bought acquired delivered delivery warranty insurance kauf kaufdatum "
        "achat compra acquisto aankoop 购买 购置 registration registered zulassung erstzulassung",
        "other": "oil rope ropes wire hook filter filters hydraulic tyre tyres tire tires brake brakes mot "
        "olwechsel seil seile vidange cable aceite olio oleo olie 机油 钢丝绳",
        "certificate": "cert certificate certification certified",
        "year": "year yr yom mfd baujahr bj jahr annee ano anno jaar bouwjaar arsmodell ar argang rok 年份 "
        "出厂年份 制造年份 年式",
        "built": "built build manufacture manufactured construction fabrication fabricacion fabricacao "
        "fabrico costruzione produkcji",
        "annual": "annual yearly jahres jahrliche annuel annuelle anual annuale "
        "jaarlijkse arlig roczny 年度 年次",
        "inspect": "thorough examination exam loler uvv vgp ispezione inspecao besiktning inspeksjon "
        "eftersyn przeglad 年检 visite sachkundigen sachkundige sachverstandigen 点検",
        "grease": "schmier smord ingrassaggio lubrificazione lubrificacao smorjning smøring smurt smarowanie "
        "黄油 加注 加油脂 給脂 グリス",
        "bolt": "bulloni parafusos bultar bolter bolte srub sruby ボルト",
        "check": "controllo controlo verifica verificacao kontroll kontrol kontrola",
        "machine": "maschinen gerate",
        "update": "updated update aktualisiert abgelesen",
    }
)
_WORDS = HEADER_WORDS | TASK_WORDS | _OWN
_WHEN = {"last", "date", "time", "done", "hours", "reading", "running", "machine"}
_CHECKED = {"check", "test", "inspect", "visual", "annual", "certificate", "periodic"}
# The first that fits: what the column holds, the ideas of which it needs one, and those it may have besides.
_TASKS = (
    ("last_regrease", {"grease"}, {"task"}),
    ("last_bolt_check", {"bolt", "torque"}, _CHECKED),
    ("last_inspection", {"inspect"}, _CHECKED),
    ("last_inspection", {"annual"}, _CHECKED),
)
_OF_MACHINE = {"machine", "unit", "plant"}
_DESCRIBED = (
    ("machine_serial", {"serial"}, {"number"}),
    ("machine_type", {"model", "type"}, {"maker", "number", "description"}),
    ("machine_maker", {"maker"}, {"number"}),
)
_MACHINE_MAKERS = re.compile(
    r"\b(altec|atlas|bobcat|broderson|case|cat|caterpillar|comansa|deere|demag|develon|doosan|effer|elliott|"
    r"enercon|fassi|favelle|fuchs|gamesa|genie|gottwald|grove|haulotte|hiab|hitachi|hmf|huisman|hyundai|jaso|"
    r"jcb|jlg|kato|kobelco|komatsu|konecranes|kubota|liebherr|link.?belt|liugong|macgregor|maeda|manitex|"
    r"manitou|manitowoc|national|niftylift|nordex|palfinger|potain|putzmeister|sany|schwing|sennebogen|"
    r"skyjack|snorkel|sumitomo|tadano|takeuchi|terex|unic|versalift|vestas|volvo|wolff|xcmg|yanmar|zoomlion)"
    r"\b|三一|徐工|中联|柳工"
)
_RING_MAKERS = re.compile(
    r"\b(rothe|thyssen\w*|kaydon|skf|imo|ina|fag|schaeffler|rollix|defontaine|psl|la leonessa|rotek|nsk|ntn|"
    r"timken|isb|igus|lyc|zwz|laulagun|galperti|fangyuan|wanda|silverthin|kavitsu|torriani|avon|rks)\b"
)
_AS_OF = re.compile(
    r"\b(?:as (?:of|at|on)|updated(?: on)?|read on|dated?|stand(?: vom)?|status|datum|per|au|al|fecha|data)\b"
    r"[\s:]*|截至|日期:?"
)


def _task_column(ideas: frozenset[str]) -> str:
    for name, one_of, more in _TASKS:
        if ideas & one_of and ideas <= one_of | more | _WHEN:
            return f"{name}_meter" if ideas & {"hours", "reading"} and "date" not in ideas else name
    return ""


def says_clearance(header: str) -> bool:
    return bool(
        _WORDS.mentions(header) & {"clearance", "tilt", "settling"}
    ) and "limit" not in _WORDS.mentions(header)


def says_last(header: str) -> bool:
    return "last" in _WORDS.mentions(header)


def could_date(header: str, lacking: list[str]) -> list[str]:
    """Of the dates that a sheet lacks, keep those that a column with this header might hold."""
    ideas = _WORDS.mentions(header)
    if "other" in ideas:
        return []
    if "certificate" in ideas:
        return [it for it in lacking if it == "last_inspection"]
    if {"last", "task"} <= ideas and "last_regrease" not in lacking:
        return [it for it in lacking if it == "last_inspection"]
    return lacking


@lru_cache(maxsize=4096)
def fleet_meaning(header: str) -> str:
    """Name what a header means on a fleet sheet, or say "aside" for a date that is not one of work done.

    >>> [fleet_meaning(it) for it in ("Letzte Schmierung", "Next annual", "Last rope inspection")]
    ['last_regrease', 'aside', '']
    """
    text = re.sub(
        r"\bs\s?[/.]\s?no?\b", "sn", plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", header[:100]))
    )
    text = re.sub(r"\b12\W?month(ly)?\b", "annual", text)
    if _WORDS.mentions(text) & {"next", "bought"}:
        return "aside"
    if re.fullmatch(r"(hours |meter )?(read[ _]on|as (of|at))( date)?|date read|last read", text):
        return "read_on"
    if re.fullmatch(
        r"(serial\W+)?(vin|chassis|fahrgestell)\W*(serial|sn)?\W*(no|nr|number|nummer)?\W*", text
    ):
        return "machine_serial"
    if not (ideas := _WORDS.ideas(text)):
        return ""
    if ("year" in ideas and ideas <= {"year", "built", "model", "maker", *_OF_MACHINE}) or ideas == {"built"}:
        return "machine_year"
    if task := _task_column(ideas):
        return task
    if ideas & {"hours", "reading", "update"} and ideas <= _WHEN | {"update"}:
        is_dated = ideas & {"date", "update"} or re.search(r"\b(on|am|le|vom)$|^avl[ae]st$", text)
        return "read_on" if is_dated else "meter" if "hours" in ideas else ""
    # The words for tasks pass over "ring", which matters here.
    own = HEADER_WORDS.mentions(text)
    for name, one_of, more in _DESCRIBED if "bearing" not in own else ():
        is_owned = ideas & _OF_MACHINE or {"maker", "model"} <= ideas or {"maker", "type"} <= ideas
        if is_owned and ideas & one_of and ideas <= one_of | more | _OF_MACHINE:
            return name
    return "name" if ideas == {"number"} else ""


def makes_machines(cell: str) -> bool:
    return bool(_MACHINE_MAKERS.search(plain(cell)))


def makes_rings(cell: str) -> bool:
    return bool(_RING_MAKERS.search(plain(cell)))


def day_in_title(rows: list[list[str]]) -> str:
    """Find the day that a title says the sheet is true for.

    >>> day_in_title([["Fleet since 1 Jan 2020"], ["Cranes, as of 28 Nov 2026"]])
    '28 nov 2026'
    """
    for cells in rows:
        text = plain(" ".join(cells))[:300]
        for part in text, *(text[cue.end() :] for cue in _AS_OF.finditer(text)):
            words = part.split()
            for count in (5, 4, 3, 2, 1) if part is not text else (len(words),):
                if is_day(day := " ".join(words[:count]).strip("().,;")) and not day.isdigit():
                    return day
    return ""
