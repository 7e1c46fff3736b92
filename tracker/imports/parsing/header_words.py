"""The trade's words for columns, in English, German, French, Spanish, Dutch and Chinese."""

from tracker.imports.parsing.lexicon import FILLER, Lexicon

HEADER_WORDS = Lexicon(
    {
        FILLER: "of the at on when for in s to am bei beim der des im de du d l la le a au del el al en van "
        "bij op het 时 的 current actual aktuell aktueller actuel actuales huidige 当前 da do di vom "
        "today now present heute hoy actuelles actuelle attuali atual",
        "number": "no nr num number n nº # id ident name code tag ref reference nummer numero nom nombre "
        "naam codigo referencia 编号 号 名称 编码",
        "serial": "serial matricola seriale seryjny fabryczny sarjanumero "
        "fabrik fabrikations "
        "ser sn sno serie serien seriennr fabriknummer 序列号 序列 出厂编号 系列号 序號 製造番号",
        "bearing": "bearing brg ring slew slewing swing slewring turntable lager drehkranz drehverbindung "
        "grosswalzlager couronne orientation roulement corona giro rodamiento cojinete draaikrans "
        "zwenklager 回转支承 回转 支承 轴承 迴轉 軸承",
        "machine": "machine asset equipment equip eqpt crane excavator vehicle rig turbine fleet maschine "
        "gerat geraet anlage kran bagger fahrzeug engin grue equipement materiel pelle parc maquina equipo "
        "grua excavadora activo kraan materieel werktuig 设备 机器 机械 起重机 吊车 挖掘机 車輛 车辆 設備 "
        "機器 機械 macchina gru mezzo equipamento guindaste maskin kone nosturi maszyna dzwig zuraw "
        "urzadzenie inventar 号機 機番",
        "plant": "plant",
        "unit": "unit units uom einheit masseinheit unite unidad eenheid 单位 單位",
        "model": "model modello malli "
        "designation modell bezeichnung modele modelo designacion 型号 规格 型號 型式 機種",
        "part": "part pn article artikel teile teil sach piece pieza parte onderdeel 零件 件号",
        "type": "type typ tipo soort 类型 類型",
        "kind": "kind art bauart bauform design element elements rolling walzkorper genre clase 种类 结构",
        "maker": "maker costruttore produttore producent produsent marka tillverkare mærke merke valmistaja "
        "make manufacturer mfr mfg brand oem hersteller fabrikat marke fabricant marque "
        "constructeur fabricante marca fabrikant merk 制造商 厂家 生产厂家 品牌 製造商 メーカー",
        "site": "site cantiere sede local plats sted lokalizacja "
        "jobsite location yard depot branch facility standort einsatzort baustelle werk ort "
        "chantier lieu emplacement sitio obra ubicacion planta locatie vestiging 地点 工地 现场 场地 "
        "站点 地點",
        "position": "position pos point pt angle posicion punto positie punt punkt messpunkt meetpunt "
        "winkel 位置 测点 部位 角度",
        "jib": "jib boom ausleger fleche pluma giek braccio lanca puomi bom wysiegnik wysiegnika 吊臂 臂架",
        "direction": "direction dir heading pointing facing sector richtung stellung direccion richting "
        "direzione direcao retning riktning suunta kierunek 方向 方位",
        "date": "date dated dt day datetime timestamp datum jour fecha dia dag 日期 日付 data dato pvm "
        "paivamaara",
        "time": "time zeit uhrzeit heure hora tijd 时间 時間",
        "hours": "hours hour hrs hr h meter metre hourmeter hobbs smu smr smh hmr hm counter clock stunden "
        "std bh bst zahler zaehler heures compteur horametre horaire horas horometro contador uren uur "
        "稼働時間 アワーメーター "
        "teller 小时 小时数 工时 时数 计时器 表 小時 時數 ore contaore horimetro timmar timer timetæller "
        "timeteller tunnit godziny motogodziny mth licznik",
        "running": "operating running engine total cumulative accumulated betriebs betrieb motor gesamt "
        "fonctionnement marche moteur funcionamiento operacion draai bedrijfs 运行 运转 累计 運轉 drift "
        "drifts",
        "reading": "reading readings read value measured measurement measure result dial indicator dti stand "
        "wert mess messung ablese releve valeur mesure lectura valor medida medicion waarde meet meting "
        "leitura lettura letto avlast avlasning avlest aflæst odczyt odczytu stan lukema 抄表 "
        "读数 测量 值 数 讀數",
        "fit": "install installed installation fit fitted fitting fitment mounted commissioned commissioning "
        "einbau eingebaut montage montiert inbetriebnahme pose installe monte instalacion instalado montaje "
        "installatie geplaatst gemonteerd inbouw 安装 安裝",
        "remove": "removed removal remove ausbau ausgebaut demontage depose retrait retirada retirado retiro "
        "desmontaje verwijderd uitbouw 拆除 拆卸",
        "cause": "cause reason why grund ursache motif raison causa motivo reden oorzaak 原因",
        "prior": "prior previous earlier before vorherige vor anterieures precedentes previas anteriores "
        "eerdere vorige 先前 已用",
        "end": "end ending finish closing stop ende fin final finale eind slut 结束",
        "old": "old alt alter ancien antiguo oude oud 旧 舊",
        "environment": "environment env conditions umgebung bedingungen einsatzbedingungen environnement "
        "milieu ambiente entorno omgeving 环境 工况 環境",
        "wear": "wear increase verschleiss zunahme usure augmentation desgaste aumento slijtage toename "
        "磨损 增量 磨損",
        "clearance": "clearance play movement deflection gap spiel jeu holgura juego speling 间隙 游隙 間隙 "
        "gioco folga spel glapp slark slør valys luz",
        "absolute": "absolute abs absolut absolu absoluto",
        "limit": "limit allowed allowable permitted permissible grenze grenzwert zulassig zulassiges "
        "zulassiger limite admissible admisible limiet grens toegestane 极限 限值 允许 上限",
        "max": "max maximum maximal maximale maximaler maximales maxi maximo maxima 最大",
        "tilt": "tilt tilting rock rocking axial axiale kipp basculement basculamiento kantel 倾覆 轴向",
        "settling": "settling settlement subsidence drop absenk absenkung affaissement tassement "
        "asentamiento "
        "zakking 沉降 下沉",
        "radial": "radial radiale 径向",
        "task": "task tasks job work activity action operation service maintenance aufgabe arbeit arbeiten "
        "tatigkeit taetigkeit massnahme wartung tache travail travaux intervention entretien tarea trabajo "
        "actividad mantenimiento taak werkzaamheden activiteit onderhoud 任务 工作 作业 保养 维护 保養 作業 "
        "attivita lavoro intervento manutenzione tarefa servico trabalho atgard arbete uppgift oppgave "
        "opgave arbeid arbejde tehtava zadanie czynnosc praca",
        "test": "test inspection check survey pruf prufung controle essai inspeccion prueba "
        "inspectie 检查 检测",
        "done": "done performed completed carried out logged recorded checked inspected tested serviced "
        "signed taken durchgefuhrt ausgefuhrt erledigt effectue effectues realise fait realizado realizada "
        "hecho uitgevoerd 完成 执行 记录",
        "by": "by who technician tech mechanic fitter engineer inspector operator initials person von durch "
        "monteur techniker prufer mechaniker bearbeiter par technicien intervenant operateur por tecnico "
        "mecanico responsable door technicus uitvoerder 人 人员 操作员 技术员 检查员",
        "note": "note notes comment comments remark remarks observations bemerkung bemerkungen notiz "
        "kommentar anmerkung remarque remarques commentaire commentaires nota notas observaciones "
        "comentario comentarios opmerking opmerkingen notitie 备注 说明 備註 uwagi anteckning merknad "
        "observacoes",
        "description": "description details beschreibung descripcion omschrijving 内容 项目 描述",
        "method": "method procedure methode verfahren metodo 方法 方式",
        "aside": "temp temperature temperatur temperatura load radius weight average avg mean min minimum "
        "mittelwert moyenne promedio gemiddelde % percent cost order wo row line item 序号 温度 平均 "
        "actlabhrs estlabhrs estdur",
    }
)
