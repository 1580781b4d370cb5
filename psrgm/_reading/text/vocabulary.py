"""The words that headings are made of, in lower case and without accents."""

import re

from .date_names import fold


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


def _units(**spellings: str) -> dict[str, str]:
    return {word: unit for unit, text in spellings.items() for word in _words(f"{unit} {unit}s {text}")}


# Whole headings, written without spaces, that other reliability tools and trackers fix.
FIXED_ROLES = {
    **dict.fromkeys(["t", "ttf", "timetofailure"], "time"),
    "rowlabels": "unknown",  # a pivot table's, whatever they are
    **dict.fromkeys(["fc", "cfc"], "count"),
    **dict.fromkeys(["ft", "cttf", "ctbf"], "times"),
    **dict.fromkeys(["if", "ift", "tbf", "tbe", "timetonextfailure"], "gaps"),
    **dict.fromkeys(["fn", "i", "index", "row"], "ordinal"),
    **dict.fromkeys(["indicator", "failureindicator", "faultindicator"], "indicator"),
    **dict.fromkeys(["id", "iid", "key", "issuekey", "url", "htmlurl", "schlussel", "vorgangsschlussel"], "id"),
    **dict.fromkeys(["pullrequest", "ispullrequest", "pullrequesturl", "ispr", "ispull"], "pull request"),
    **dict.fromkeys(["mergerequest", "ismergerequest"], "pull request"),
    **dict.fromkeys(["typename", "typ", "tipo", "tipodeincidencia", "tipodeitem", "typedeticket", "типзадачи"], "type"),
    **dict.fromkeys(["type", "issuetype", "workitemtype", "worktype", "tracker", "vorgangstyp"], "type"),
}

FAILURE = _words(
    "failure failures fault faults defect defects bug bugs error errors issue issues incident incidents crash crashes"
    " problem problems ticket tickets anomalies findings"
    " fehler fehlerzahl fehleranzahl ausfall ausfalle defekte defaut defauts"
    " defaillance defaillances erreur erreurs pannes bogues fallo fallos fallas errores defectos falhas erros defeitos"
    " errori guasti difetti fouten ошибки ошибок отказы отказов дефекты дефектов"
    " 故障 障害 不具合 バグ 欠陥 缺陷 결함 오류"
)
COUNT = _words("count counts anzahl cantidad quantidade aantal qty quantity frequency количество 件数 数")
NUMBER = _words("number no nr num n nb nummer numero nombre # 编号 編號 序号 番号 번호")
CREATED = _words(
    "created creation create opened opendate openeddate createddate createdat creationdate erstellt angelegt"
    " erstellungsdatum cree creee creado creada creacion criado criacao creato aangemaakt utworzono vytvoreno skapad"
    " opprettet oprettet luotu создано 作成 创建 생성"
)
FOUND = _words(
    "found reported report detected detection discovered discovery submitted submit raised logged filed observed"
    " occurred occurrence entered new gefunden gefundene gemeldet neu neue detectes trouves encontrados nuevos nuevas"
    " novos nouveaux nuovi nieuwe nowe новые seen appearance envio soumission incoming 発見 検出 発生"
    " 起票 登録 報告 受付 提出 提交 发现 发生 报告 登记 录入 등록 발견 발생 접수"
)
CUMULATIVE = _words(
    "cumulative cum cumul cumulated cummulative accumulated running sofar kumuliert kumulierte kumulierter kumulativ"
    " kum cumule cumules cumulees acumulado acumulados acumuladas cumulativi cumulatief 累積 累計 累计 누적"
)
TOTAL = _words("total sum gesamt summe totale всего")
PER_PERIOD = _words("per pro par por each this new neu neue daily weekly monthly incremental 日次 週次 月次 每日 每周")
TIME = _words("time times zeit temps tiempo tempo tijd elapsed время 時間 时间 시간")
DATE = _words("date dates datetime timestamp ts when datum fecha data дата 日付 日期 날짜")
GAP = _words("between gap gaps inter interfailure interarrival tbf zwischen")
WIDTH = _words("width length duration dauer duree")
EFFORT = _words(
    "effort efforts aufwand testaufwand esfuerzo esforco sforzo person man staff manhours personentage 工数"
)
START = _words("start starting starts beginning begin commencing from beginn von debut inicio")
END = _words("end ending ends ended until through asof ende bis fin")
# A heading with one of these is about something else: a plan, a ratio or a model's output.
_NO_RECORD = _words(
    "due deadline rate ratio mean average avg percent percentage % predicted expected planned plan target forecast"
    " estimate estimated cost by cases 予定 計画 计划 预计 期限"
)
OTHER = _NO_RECORD | _words(
    "update last removed merged viewed open remaining outstanding backlog unresolved offen offene"
    " intensity density mtbf mttf fitted model coverage passed duplicate duplicates code active 残存"
)
NOT_CLOSURES = _NO_RECORD | _words("sla be effort tests tasks stories points")
STILL = _words("still currently now noch 存 解决 解決")  # leave "open" its sense
# Columns that describe one bug, and so mark a tracker export.
TRACKER = _words(
    "summary title subject description status state priority severity component components product project assignee"
    " reporter author label labels milestone repository repo module version zusammenfassung prioritat komponente"
)
PROSE = _words("summary title subject description body comment comments zusammenfassung resumen resumo")
PARTS = _words("component components product project repository repo module")
NAMING = PROSE - {"description", "body", "comment", "comments"} | PARTS - {"component", "components", "module"}
FILLER = _words(
    "of the in at on to s as and test testing tests software system cpu execution exec calendar spent fields"
    " utc de des du d der"
)
CLOCK_UNITS = _units(millisecond="ms msec", second="sec secs sekunden", minute="min mins minuten")
CLOCK_UNITS |= _units(hour="h hr hrs std stunde stunden heures horas ore часы")
PERIOD_UNITS = _units(
    day="tag tage testtag jour jours dia dias giorno dag день 日 天",
    week="wk wks w kw cw woche wochen testwoche kalenderwoche semaine semana settimana неделя 週 周 주",
    month="monat monate mois mes mese maand месяц 月",
    quarter="quartal",
    year="jahr annee ano anno jaar год 年",
    sprint="",
    iteration="",
    build="",
    cycle="",
    period="periode periodo interval intervals intervall",
)
UNITS = CLOCK_UNITS | PERIOD_UNITS
KNOWN = frozenset(UNITS).union(
    FAILURE, COUNT, NUMBER, CREATED, FOUND, CUMULATIVE, TOTAL, PER_PERIOD, TIME, DATE, GAP, WIDTH, EFFORT, START, END
)
PLAIN = KNOWN | FILLER | {"cf", "last"}

# Chinese, Japanese and Korean headings have no spaces to split at.
UNSPACED = re.compile(
    "|".join(sorted((word for word in KNOWN | OTHER if word >= "\u3040"), key=lambda w: (-len(w), w)))
)
TOTAL_LABEL = (
    r"(?:grand |sub-?)?totals?|totale|totaal|sum|summe|suma|somme|gesamt(?:summe|ergebnis)?|insgesamt"
    r"|итого|всего|合計|合计|総計|总计|합계|σ"
)
SUMMARY_LABEL = TOTAL_LABEL + "|overall|average|mean|mittelwert"
