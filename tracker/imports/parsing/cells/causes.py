"""Cells that say why a ring was removed."""

from schemas.lives import RemovalCause
from tracker.imports.parsing.lexicon import Lexicon

_WORDS = Lexicon(
    {
        "worn": "worn wear wornout eol play clearance fatigue spalling spalled pitting pitted verschleiss "
        "verschlissen abgenutzt spiel usure usee desgaste desgastado desgastada slijtage versleten usura "
        "usurato sliten slitt 磨损 磨損",
        "damaged": "damaged damage broken broke crack cracked seized collision accident overload overloaded "
        "failed failure corroded corrosion schaden beschadigt defekt gebrochen bruch riss endommage "
        "endommagee casse cassee danado danada roto rota averia beschadigd schade danneggiato 损坏 損壞 断裂",
        "other": "other another sold moved transferred relocated upgrade upgraded planned preventive retired "
        "scrapped sonstige sonstiges andere verkauft autre vendu vendue otro otra vendido vendida overig "
        "verkocht altro 其他 出售",
        "doubt": "not no never without un non maybe possibly suspected nicht kein keine ohne pas "
        "sans sin niet geen 未 无",
    }
)


def cause_in(cell: str) -> RemovalCause | None:
    """Read a cause from the trade's words. Damage wins, since such a ring did not live out its life.

    >>> [cause_in(it) and cause_in(it).value for it in ("Worn out", "worn, cracked", "Sold", "not worn")]
    ['worn', 'damaged', 'other', None]
    """
    ideas = {"worn"} if cell.lower() == "end of life" else _WORDS.mentions(cell)
    order = RemovalCause.DAMAGED, RemovalCause.WORN, RemovalCause.OTHER
    return None if "doubt" in ideas or "?" in cell else next((it for it in order if it in ideas), None)
