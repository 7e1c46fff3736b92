"""Cells that say whether a check passed, in the languages that headers are read in."""

import re
from functools import lru_cache

from tracker.imports.parsing.lexicon import FILLER, Lexicon, plain

_HEADERS = Lexicon(
    {
        FILLER: "of the or overall final test inspection check work job task bolt fail failed nok no not "
        "pruf prufung kontrolle inspektion gesamt de du la l del controle essai inspeccion prueba control "
        "inspectie keuring keurings 检查 检测 检验 檢查 是否",
        "result": "result results outcome status verdict condition assessment pass passed ok satisfactory "
        "ergebnis befund bewertung zustand bestanden resultat statut etat conforme conformite resultado "
        "delivering estado dictamen resultaat uitslag uitkomst oordeel "
        "结果 結果 结论 結論 判定 状态 狀態 合格",
    }
)
_GOOD = (
    "ok okay pass passed good fine satisfactory acceptable serviceable safe compliant done "
    "delivering complete completed yes y true io ordnung bestanden gut erledigt ja conforme bon satisfaisant "
    "reussi oui bien correcto apto aprobado satisfactorio aceptable si goed goedgekeurd akkoord "
    "orde voldoende geslaagd superato buono idoneo aprovado bom godkand godkjent godkendt pozytywny "
    "sprawny 合格 正常 良好 通过 通過 是 ✓ ✔"
)
_BAD = (
    "fail fails failed failure failing deficient deficiency deficiencies defect defects defective "
    "fault faults faulty unsatisfactory unsat unacceptable unserviceable unsafe reject rejected "
    "bad poor damage damaged loose broken cracked condemned noncompliant nok ng ko nc nio mangel "
    "mangelhaft fehler fehlerhaft defekt durchgefallen fehlgeschlagen beanstandet beanstandung "
    "schlecht echec echoue defaut defectueux defaillant refuse mauvais insatisfaisant fallo falla "
    "fallido defecto defectuoso deficiente rechazado mal malo insatisfactorio afgekeurd afkeur "
    "respinto difettoso guasto reprovado defeito underkand underkjent kasseret hylatty negatywny "
    "niesprawny usterka "
    "onvoldoende gebrek gebreken fout slecht mislukt gezakt 异常 異常 故障 失败 失敗 缺陷 不良 ✗ ✘ ❌"
)
_NOT = (
    "not no non n false without nicht nein kein keine ohne pas sans aucun sin niet nee geen nao sem nessun "
    "senza ej inte ikke ingen nie brak 不 未 无 無 否"
)
_IS_GOOD = dict.fromkeys(_GOOD.split(), True) | dict.fromkeys(_BAD.split(), False)
_NEGATIONS = frozenset(_NOT.split())
# Chinese is written without spaces.
_WORD = re.compile("|".join([r"[a-z]+", *(it for it in (*_IS_GOOD, *_NEGATIONS) if not it.isascii())]))


def is_result_header(text: str) -> bool:
    return bool(_HEADERS.ideas(text))


@lru_cache(maxsize=1024)
def has_passed(cell: str) -> bool | None:
    """None if the cell does not say. One failure outweighs all that passed.

    >>> [has_passed(it) for it in ("Pass", "n.i.O.", "No defects", "OK, but 2 loose", "不合格", "Later")]
    [True, False, True, False, False, None]
    """
    text = re.sub(r"\bi\.\s?o\b", "io", plain(cell).replace("n.i.", "n i."))
    if text in _NEGATIONS:
        return False
    said = []
    for clause in re.split(r"[,;.:]|\s-\s|\bbut\b", text):
        is_negated = False
        for word in _WORD.findall(clause):
            if word in _IS_GOOD:
                said.append(_IS_GOOD[word] != is_negated)
                # "No faults or damage" denies both, but "not OK" nothing more.
                is_negated &= not _IS_GOOD[word]
            is_negated |= word in _NEGATIONS
    return all(said) if said else None
