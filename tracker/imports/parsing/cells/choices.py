"""Cells that hold one of a few things: tasks, ticks, methods, environments and kinds of bearing."""

import re
from collections.abc import Callable
from functools import lru_cache

from schemas.bearings import BearingKind
from schemas.events import EventKind
from schemas.limits import Method
from schemas.register import Environment
from schemas.tasks import Task
from tracker.imports.parsing.lexicon import FILLER, Lexicon, plain

_SMALL_WORDS = (
    "the of all re slew slewing swing ring bearing raceway der des de du d la le les l del los el van lager "
    "drehkranz couronne roulement corona rodamiento draaikrans 回转支承 轴承"
)
TASK_WORDS = Lexicon(
    {
        FILLER: f"{_SMALL_WORDS} done routine mounting nach na 已 turntable rotation circle rotec race "
        "races pm completed performed carried out do da della ralla cuscinetto rolamento svangkrans "
        "svingkrans łozyska orientation giro drehverbindung",
        "grease": "grease greased greasing regrease regreased regreasing lube lubed relube lubricate "
        "lubricated lubrication relubricate relubricated relubrication schmieren schmierung geschmiert "
        "abschmieren abgeschmiert nachschmieren nachschmierung nachgeschmiert fetten gefettet graissage "
        "graisse graisser regraissage lubrification engrase engrasar engrasado reengrase lubricacion smeren "
        "gesmeerd smering doorsmeren nasmeren invetten 润滑 润滑脂 加脂 注脂 加注润滑脂 打黄油 加黄油 潤滑 "
        "lubing relubed lubricating lub ingrassaggio ingrassare ingrassato lubrificazione lubrificacao "
        "lubrificar lubrificado engraxar smorjning smorja smort smøring smurt smøre rasvaus voitelu "
        "smarowanie nasmarowano смазка",
        "bolt": "bolt bolts fasteners schraube schrauben boulon boulons boulonnerie vis perno pernos "
        "tornillo tornillos bout bouten 螺栓 bolting capscrews studs bulloni bullone viti parafuso "
        "parafusos bult bultar skruv bolter bolte pultit srub sruby болтов",
        "torque": "torque torqued torquing retorque retorqued retorquing tighten tightened tightening "
        "retighten retightened tension tensioned tensioning retension preload nachziehen nachgezogen "
        "drehmoment serrage resserrage couple apriete reapriete par natrekken nagetrokken aandraaien 紧固 "
        "复紧 扭矩 力矩 预紧力 torques serraggio coppia aperto reaperto moment dragning efterdragning "
        "ettertrekking efterspænding dokrecanie dokrecenie затяжка",
        "check": "check checked checks checking test tested prufen pruefen prufung pruefung gepruft "
        "kontrolle kontrolliert controle verification verifie comprobacion control verificacion controleren "
        "gecontroleerd verify verified controllo verifica verificacao kontroll kontrol kontrola sprawdzenie "
        "tarkistus проверка",
        "inspect": "inspection inspect inspected inspektion inspeccion revision inspectie keuring 检查 检验 "
        "巡检 点检 檢查 inspections insp exam examination examined loler vgp uvv ispezione inspecao "
        "inspeccao besiktning inspeksjon eftersyn tarkastus przeglad inspekcja осмотр",
        "visual": "visual visually sicht visuel visuelle visuele 目视 外观 visiva visivo visuell wizualna",
        "replace": "replace replaced replacement renew renewed change changed new ersetzt ersetzen erneuert "
        "getauscht tausch wechsel gewechselt remplacement remplaces changement cambio sustitucion reemplazo "
        "cambiados vervangen vervanging 更换 更換 sostituzione substituicao troca byte wymiana замена",
        "annual": "annual annually yearly jahres jahrlich jahrliche annuel annuelle anual annuale jaarlijks "
        "jaarlijkse arlig ars roczny roczna 年度 年检",
        "periodic": "periodic thorough wiederkehrende periodique generale periodica periodieke okresowy 定期",
        "lubricator": "lubricator autolube autoluber",
        "clearance": "clearance rocking tilt play",
    }
)
# The first that fits: the task, the ideas it must have, and those it may have besides.
_TASKS = (
    (Task.REGREASE, {"grease"}, {"annual", "periodic"}),
    (Task.BOLTS_REPLACED, {"bolt", "replace"}, set[str]()),
    (Task.BOLT_CHECK, {"bolt"}, {"torque", "check", "inspect", "annual", "periodic"}),
    (Task.BOLT_CHECK, {"torque"}, {"check", "inspect", "annual", "periodic"}),
    (Task.INSPECTION, {"inspect"}, {"visual", "annual", "periodic"}),
    (Task.INSPECTION, {"annual"}, {"check"}),
    (Task.INSPECTION, {"visual"}, {"check"}),
    (Task.LUBRICATOR_CHECK, {"lubricator", "check"}, set[str]()),
    (Task.CLEARANCE, {"clearance"}, {"check", "annual", "periodic"}),
)
_LIST = re.compile(r"[,;+\n|、，；]")  # noqa: RUF001
_AND = re.compile(rf"{_LIST.pattern}|[&/和及]|\s(?:and|und|et|y|en|e|och|og|i)\s", re.IGNORECASE)
CHECK_MARKS = frozenset("✓✔☑✅√🗸○◯v")
CROSSES = frozenset("x×☒")
"""Alone, a cross is a tick. Beside check marks it is their opposite."""
_TICKED = (
    "• ● yes y 1 1.0 true done ok ja j wahr erledigt oui vrai fait si hecho verdadero gedaan waar vero fatto "
    "sim feito verdadeiro sant kylla tak prawda да 是 已完成"
)
_NOT_TICKED = (
    "no n 0 0.0 false ☐ ✗ ✘ ✕ ✖ ❌ nein falsch non faux nee onwaar falso nao nej nei falskt ei nie fałsz "
    "нет 否 未完成"
)
_TICKS = dict.fromkeys([*_TICKED.split(), *CHECK_MARKS], True) | dict.fromkeys(_NOT_TICKED.split(), False)


@lru_cache(maxsize=1024)
def known_task(text: str) -> Task | None:
    ideas = TASK_WORDS.ideas(text) or frozenset()
    return next((task for task, needed, more in _TASKS if needed <= ideas <= needed | more), None)


def read_tasks(cell: str) -> tuple[str, ...]:
    """Read the tasks that a cell names. An unknown name is kept: it may be a task of the user's own.

    >>> read_tasks("Greased & re-torqued bolts"), read_tasks("Clean and grease pinion")
    (('regrease', 'bolt_check'), ('Clean and grease pinion',))
    """
    for marks, enough in (_AND, all), (_LIST, any):
        parts = [part.strip() for part in marks.split(cell) if part.strip()]
        if parts and enough(map(known_task, parts)):
            return tuple(dict.fromkeys(str(known_task(part) or part) for part in parts))
    return (str(known_task(cell) or cell),)


def mark_of(cell: str) -> str:
    """Drop the sign that only asks for a mark to be drawn in colour."""
    return plain(cell).removesuffix("\ufe0f")


def tick_in(cell: str, *, crosses_deny: bool = False) -> bool | None:
    return not crosses_deny if (mark := mark_of(cell)) in CROSSES else _TICKS.get(mark)


def read_tick(cell: str, *, crosses_deny: bool = False) -> bool:
    if (ticked := tick_in(cell, crosses_deny=crosses_deny)) is None:
        raise ValueError(f"“{cell[:40]}” is not a tick: write x or yes, or leave it empty")
    return ticked


def _chooser(words: dict[str, str], choices: dict[str, str], wanted: str) -> Callable[[str], str]:
    lexicon = Lexicon(words)
    by_ideas = {frozenset(ideas.split()): choice for ideas, choice in choices.items()}

    def choose(cell: str) -> str:
        if (choice := by_ideas.get(lexicon.ideas(cell) or frozenset())) is None:
            raise ValueError(f"“{cell[:40]}” must be {wanted}")
        return choice

    return choose


read_method = _chooser(
    {
        FILLER: f"{_SMALL_WORDS} test method measurement clearance play messung spiel jeu essai mesure juego "
        "holgura prueba meting speling 测量 间隙 法",
        "tilt": "tilt tilting rock rocking kipp kippen basculement basculamiento balanceo kantel 倾覆 倾斜",
        "axial": "axial axiale 轴向",
        "settling": "settling settlement subsidence drop reduction absenk absenkung affaissement tassement "
        "asentamiento zakking 沉降 下沉",
        "radial": "radial radiale radiaal 径向",
    },
    {each: each for each in Method}
    | {"axial": Method.TILT, "axial tilt": Method.TILT, "axial settling": Method.SETTLING},
    "tilt, settling or radial",
)
read_event = _chooser(
    {
        FILLER: f"{_SMALL_WORDS} crane machine re new another from on site load loading damage event",
        "erected": "erected erection erect reerected reerection assembled assembly reassembled rigged "
        "rerigged climbed climbing climb jacked montage montiert aufgebaut aufbau geklettert klettern "
        "umgerustet monte telescopage montaje montado trepado opgebouwd opbouw 安装 顶升",
        "part": "jib boom ballast counterweight ausleger fleche pluma giek",
        "change": "change changed extended extension wechsel changement cambio",
        "overload": "overload overloaded overloading shock shockload impact collision struck storm "
        "hurricane typhoon uberlast uberlastung stoss kollision sturm surcharge choc tempete sobrecarga "
        "choque colision tormenta overbelasting aanrijding 超载 过载 冲击 碰撞 台风",
        "returned": "returned return back offhire offhired dehired ruckgabe zuruck retour devuelto "
        "devolucion terug 退租 归还",
        "off": "off",
        "hire": "hire hired rent rental miete location alquiler verhuur",
    },
    {each: each for each in EventKind}
    | {"change part": EventKind.ERECTED, "returned hire": EventKind.RETURNED, "off hire": EventKind.RETURNED},
    "erected, overload or returned",
)
read_environment = _chooser(
    {
        FILLER: "duty environment conditions",
        "normal": "normal normale standard clean indoor normaal estandar 正常 一般 普通",
        "harsh": "harsh severe dusty dirty wet humid marine offshore corrosive aggressive extreme rau rauh "
        "erschwert staubig difficile rude severo severa duro hostil agresivo zwaar ruw 恶劣 严酷 惡劣",
    },
    {each: each for each in Environment},
    "normal or harsh",
)
read_bearing_kind = _chooser(
    {
        FILLER: f"{_SMALL_WORDS} a row rows single point pt contact type reihig reihige punkt drehverbindung "
        "rangees points hileras puntos 式 排 单 点 接触",
        "ball": "ball balls kugel kugeln bille billes bola bolas kogel kogels 球",
        "roller": "roller rollers rolle rollen rouleau rouleaux galets rodillo rodillos rol 滚子 滚柱 柱",
        "four": "four 4 vier quatre cuatro 四",
        "double": "double two 2 zwei deux doble dos 双",
        "three": "three triple 3 drei trois tres drie 三",
        "crossed": "crossed cross kreuz croises cruzados kruis 交叉",
        "unknown": "unknown unbekannt inconnu desconocido onbekend 未知",
    },
    {
        "ball": BearingKind.BALL,
        "roller": BearingKind.ROLLER,
        **dict.fromkeys(("four", "four ball"), BearingKind.FOUR_POINT_BALL),
        "double ball": BearingKind.DOUBLE_ROW_BALL,
        "crossed roller": BearingKind.CROSSED_ROLLER,
        "three roller": BearingKind.THREE_ROW_ROLLER,
        "unknown": BearingKind.UNKNOWN,
    },
    "ball or roller",
)
