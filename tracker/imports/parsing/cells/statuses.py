"""Cells that say whether a row counts: a work order's status, or the unit of a meter."""

import re
from enum import Enum, auto
from functools import lru_cache

from tracker.imports.parsing.cells.choices import tick_in
from tracker.imports.parsing.cells.dates import is_day
from tracker.imports.parsing.cells.results import has_passed
from tracker.imports.parsing.lexicon import FILLER, Lexicon, plain

EMPTY = "(empty)"
"""How an empty cell is named in an answer."""
_PART_DONE = re.compile(r"\d\d?([.,]\d+)? ?%")
_REJECTED = re.compile(r"rejected|abgelehnt|verworfen|rejetee?|rechazad[oa]|rifiutat[oa]|afgewezen|驳回")
_CLAUSE = re.compile(r"[,;:(/]|\s[-–]\s|\.\s")


class State(Enum):
    DONE = auto()
    OPEN = auto()
    """The work was not done, though something may have been measured or found."""
    VOID = auto()


_WORDS = Lexicon(
    {
        FILLER: "work job order wo task is was has been be in on out for by late early time could "
        "of the and en de a ar er 已 工单 em da do t w na op auf yet still noch nog encore parts spares "
        "material teile ersatzteile pieces repuestos ricambi onderdelen successfully fully off",
        "done": "done complete completed comp compl closed close clsd finished performed carried executed "
        "signed resolved teco cnf "
        "erledigt abgeschlossen ausgefuhrt ausgefuehrt durchgefuhrt durchgefuehrt fertig "
        "geschlossen beendet termine terminee fait faite effectue effectuee realise realisee cloture "
        "cloturee clos acheve completado completada terminado terminada hecho realizado realizada cerrado "
        "cerrada finalizado finalizada ejecutado ejecutada completato completata eseguito eseguita fatto "
        "chiuso concluso effettuato voltooid afgerond gereed uitgevoerd gedaan gesloten afgesloten klaar "
        "klar utford utfort utført udført fardig ferdig færdig avslutad avsluttet afsluttet slutford "
        "fullført valmis tehty suoritettu wykonane wykonano wykonany zakonczone zakonczono zakonczony "
        "zamkniete concluido concluida feito executado fechado encerrado hotovo dokonceno tamamlandi "
        "выполнено завершено закрыт 完成 完工 关闭 结束 执行 完了 완료",
        "open": "open opened planned plan scheduled sched pending due overdue waiting awaiting hold "
        "progress inprg wip started assigned requested new draft deferred postponed rescheduled skipped "
        "missed incomplete partial partially partly outstanding todo to backlog upcoming created released "
        "rel booked queued unassigned paused suspended ongoing won wont access crtd wartet warten wacht "
        "zuruckgestellt eingeplant programme programmee espera esperando ingepland "
        "pcnf wappr wmatl wsch offen geplant ausstehend bearbeitung arbeit verschoben fallig uberfallig "
        "unerledigt teilweise ouvert ouverte planifie planifiee prevu prevue attente cours reporte reportee "
        "faire abierto abierta pendiente programado programada planificado planificada curso proceso "
        "aplazado pospuesto aperto aperta pianificato programmato attesa corso fare rinviato sospeso gepland "
        "openstaand uitgesteld behandeling uitvoering oppen planerad pagaende pagar apen planlagt aben "
        "venter utsatt udsat avoin suunniteltu kesken otwarte otwarty zaplanowane planowane trakcie "
        "oczekuje aberto aberta pendente planejado planeado agendado andamento adiado запланировано открыт "
        "计划 计划中 待 待办 待处理 进行中 延期 逾期 未开始 予定",
        "void": "cancelled canceled cancel cancl can void voided deleted duplicate invalid aborted abandoned "
        "declined entfallt entfallen abandonne abandonnee "
        "withdrawn storniert storno abgebrochen abgesagt geloscht ungultig annule annulee supprime cancelado "
        "cancelada anulado anulada eliminado annullato annullata cancellato geannuleerd vervallen avbruten "
        "installd makulerad annullerad kansellert avlyst avbrutt annulleret aflyst peruttu peruutettu "
        "anulowane anulowano anulowany zruseno iptal отменено отменен 取消 作废 作廢 删除 无效 中止",
        "not": "not never un non nicht pas no nao niet ej inte ikke ei nie не 未 没有",
    }
)
_METER_UNITS = Lexicon(
    {
        FILLER: "meter reading engine operating total primary secondary",
        "hours": "h hr hrs hour hours smu std stunden betriebsstunden bh heures horas ore uur uren timmar "
        "timer godz mth 小时",
        "other": "mi mile miles mileage km kms kilometer kilometers kilometre kilometres odometer odo cycles "
        "lifts starts days kwh gal gallons litres liters meilen millas 公里 里程",
    }
)


@lru_cache(maxsize=4096)
def state_named(cell: str) -> State | None:
    """Read a status that is written in words. A reason may follow it.

    >>> [state_named(it).name for it in ("Closed", "Closed - cancelled", "Not done: no grease", "未完成")]
    ['DONE', 'VOID', 'OPEN', 'OPEN']
    """
    clauses = _CLAUSE.split(re.sub(r"^\d+\W*", "", cell))
    first, *others = (_WORDS.ideas(clause) or frozenset() for clause in clauses)
    ideas = first.union(*others) if first - {"not"} else frozenset()
    if "void" in ideas:
        return None if "not" in first else State.VOID
    if "open" in ideas or {"not", "done"} <= ideas:
        return State.OPEN
    return State.DONE if "done" in ideas else None


def after_state(cell: str) -> str:
    """Drop the status that a cell begins with, so that "not done" is not taken for a failed check."""
    return ", ".join(_CLAUSE.split(cell)[1:]) if state_named(cell) else cell


def mentions_done(header: str) -> bool:
    return _WORDS.mentions(header) == {"done"}


def mentions_planned(header: str) -> bool:
    return _WORDS.mentions(header) == {"open"}


def is_rejected(cell: str) -> bool:
    """Tell whether a meter reading was turned down. Of a check, the same word says that it failed."""
    return bool(_REJECTED.fullmatch(plain(cell)))


def is_finished(cell: str) -> bool:
    """Tell whether a cell says that a job is complete: in words, by its day, or as 100%."""
    return (
        state_named(cell) is State.DONE or cell.rstrip(" %") == "100" or (not cell.isdigit() and is_day(cell))
    )


def told_states(detail: str) -> dict[str, State]:
    """Read the user's own statuses, between bars. One with a minus before it means not done."""
    return {
        plain(word.removeprefix("-")): State.OPEN if word.startswith("-") else State.DONE
        for word in detail.split("|")
        if word
    }


def state_of(cell: str, told: dict[str, State]) -> State | None:
    """Read a cell of a status column. A check that passed or failed was done."""
    if state := told.get(plain(cell)[:30].strip() or EMPTY) or state_named(cell):
        return state
    if is_finished(cell):
        return State.DONE
    if _PART_DONE.fullmatch(cell):
        return State.OPEN
    if (ticked := tick_in(cell)) is not None:
        return State.DONE if ticked else State.OPEN
    is_unsaid = _WORDS.mentions(cell) & {"open", "void"}
    return None if has_passed(cell) is None or is_unsaid else State.DONE


def counts_hours(cell: str) -> bool | None:
    """Tell whether a meter's unit is hours. None if the cell is no unit of a meter."""
    ideas = _METER_UNITS.ideas(cell)
    return "other" not in ideas if ideas else None
