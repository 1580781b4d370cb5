"""What trackers call a bug's fields and their values. The patterns are for text that `phrase_of` has spelled."""

import re

from .date_names import fold


def _any(text: str, before: str = ".*?") -> re.Pattern[str]:
    """`*` stands for any ending and `_` for a space. Anything may come `before` a Chinese, Japanese or Korean word."""
    parts = re.split(r" (?!\?)", fold(text).replace("_", " ?").replace("*", r"\w*"))
    return re.compile("|".join(before + " ?".join(word) if word >= "\u3040" else rf"\b{word}\b" for word in parts))


# Endings are spelled out, since another one may mean "being fixed".
_CLOSED = (
    "resolved closed fixed done completed corrected repaired solved erledigt(e[nr]?)? behoben(e[nr]?)? gelost(e[nr]?)?"
    " (ab)?geschlossen(e[nr]?)? fertig resolue?s? (ferm|corrig|clotur|termin)ee?s? (risolt|chius|corrett)[oaie]"
    " (resuelt|cerrad|corregid|solucionad|reparad|finalizad|resolvid|fechad|corrigid|concluid)[oa]s? opgelost gesloten"
    " (rozwiazan|zamkniet|naprawion)[yaeo] gotowe (vyresen|uzavren|opraven)[yaeo]? stangda? lukket ratkaistu suljettu"
    " cozuldu cozumlendi kapatıldı kapalı (решен|закрыт|исправлен)[аоы]? готово 解決 解决 完了 完成 修正 修复 关闭 終了"
    " 해결 완료 종료"
)
_NOT_A_BUG = (
    "dupli* dupe doublon* doppelt* дубл* 重複 重复 중복 invalid* ungultig* non_valide no_valid[oa] nieprawid* 無効 无效"
    " not_an?_(bug|defect|problem|issue|error) kein_(fehler|bug) no_es_un_* works_(for_me|as_*) as_designed by_design"
    " (cannot|can_t|not|non|unable_to)_reprod* nicht_reprod* rejected abgelehnt rejete* rechazad* rejeitad* отклонен*"
    " no_change_required"
)
_CANCELLED = "cancell?ed abgebrochen storniert annulee? cancelad[oa] annullat[oa] отменен[ао]? 取消 中止 취소"
NOT_A_BUG, CANCELLED = _any(_NOT_A_BUG), _any(f"{_CANCELLED} cancel* ann?ul* storn* отмен*")
FIXED = _any(_CLOSED)
DISMISSED = _any(f"{_NOT_A_BUG} {_CANCELLED} removed obsolete won_t_(fix|do) not_planned")
CLOSED = _any(
    f"{_CLOSED} {_NOT_A_BUG} {_CANCELLED} verified released shipped complete removed obsolete"
    " won_t_(fix|do) not_planned 已验证 対応済 対応完了 クローズ",
    before="",
)
CLOSING = _any(
    f"{_CLOSED} resolution* resolve close closure* closing closeddate closedat resolveddate fix fixes repair repairs"
    " completion abschluss* losung* behebung* fermeture correction* cierre resolucion resolucao fechamento risoluzione"
    " (erledig|chius|rozwiazan|zamkni|vyresen|uzavren|cozumlen|kapat|решен|закрыт|исправлен)*",
    before="",
)
_REOPENED = (
    "re_open* re_activat* wieder_(er|ge)offnet* rouvert* reouvert* reabiert* reabert* riapert* heropen* переоткрыт*"
    " 再オープン 再開 重新打开 重开 재오픈"
)
_BACKLOG = "open unresolved active backlog outstanding offen* ouvert* abiert* abert* apert* otwart* открыт* 未 미해결"
REOPENED, BACKLOG = _any(_REOPENED), _any(f"{_BACKLOG} remaining 残")
OPEN = _any(
    f"{_BACKLOG} {_REOPENED} opened new unconfirmed confirmed assigned to_do in_progress indeterminate"
    " (not|un)?_started triage neu nouveau nuev* nierozwiazan*"
)
NOT_CLOSED = re.compile(rf"(not|nicht|non|no|sin|nao|не) (yet )?({CLOSED.pattern})")
NOT_FIXED = re.compile(
    rf"(not|nicht|non|no|sin|nao|niet|nie|не|pas|未) ?(yet )?({FIXED.pattern}|verified)|\bunfixed\b|\bstill \w+"
    r"|(re ?test|verification|qa) failed|failed (re ?test|verification|qa)"
)
CHECK = _any("qa qs qc re_test* test* verif* valid* nachtest* pruf* prueba* recette проверк* 検証 確認 验证 回归 검증")
UPDATED = _any(
    "updated changed changeddate (last|state|status)_change aktualisiert geandert mise?_a_jour modifi* actualiza*"
    " atualiza* aggiorna* bijgewerkt zaktualizowan* aktualizov* uppdater* обновлен* изменен* 更新 수정"
)
BUG = _any(
    "bugs? defects? fault failure crash error erro errore fehler bogue anomalie defaut fallo defecto defeito fout błąd"
    " bugi chyba bugg fel virhe hata hiba ошибка дефект баг バグ 不具合 障害 故障 缺陷 버그 결함"
)
NOT_A_FAILURE = _any(
    "story task sub_task epic feature* enhancement improvement question documentation aufgabe verbesserung tache recit"
    " historia tarea tarefa mejora melhoria attivita taak zadanie задача история"
    " change_request requirement proposal chore tarina tehtava uppgift ukol"
    " görev タスク ストーリー 任务 故事 작업 스토리"
)
STATUS = _any(
    "(fields_)?(bug_|issue_|defect_)?(status|state)(_name)? statut etat estado stato stan stav"
    " статус ステータス 状态 상태"
)
CATEGORY = _any(
    "(status|state)_(category|kategorie|categorie) categor(ia|ie)_(d[eoi]|del|d)_(estado|status|stato|etat|statut)"
    " kategoria_statusu категория_статуса ステータスカテゴリ 状态类别 状态分类"
)
RESOLUTION = _any(
    "resolution state_reason losung resolucion resolucao risoluzione oplossing rozwiazanie резолюция решение"
    " 解決状況 解决结果"
)
STATE_FIELD = re.compile(f"{STATUS.pattern}|{RESOLUTION.pattern}")
GRADE_FIELD = _any(
    "severit* sev prio* importan* urgen* criticality impact grade gravit* graved* gravid* severid* schwere* dringlich*"
    " ernst waznosc waga zavaznost* allvarlig* vakavuus oncelik onem приоритет* важност* серьезност* критичност*"
    " 重要度 優先度 深刻度 重大度 严重 嚴重 优先 優先 等级 심각도 우선순위 중요도"
)
GRADE = _any(
    "blocker blocking show_stopper critical fatal urgent severe major minor trivial cosmetic (high|low)(est)? medium"
    " kritisch hoch mittel niedrig critique bloquant* (maj|min)eure? haute basse moyenne critic[oa] bloque?ante"
    " alt[oa] (baj|baix|bass)[oa] medi[oa] hoog laag (krytyczn|wysok|nisk|sredni)* (критич|блокир|высок|средн|низк)*"
    " 致命 严重 緊急 紧急 重大 軽微 轻微 치명 긴급 높음 낮음"
)
NO_GRADE = _any(
    "none null n_a tb[dc] unknown un(set|defined|specified|triaged|prioriti[sz]ed|decided|assigned|classified|rated)"
    " (not|no)_(yet_)?(set|defined|specified|triaged|prioriti[sz]ed|rated|priority|severity) (needs_|to_)?triage"
    " keine unbekannt nicht_(bewertet|festgelegt|gesetzt) aucune? non_defini* ningun[oa] nenhuma? nessuna?"
    " sin_(asignar|definir|clasificar|prioridad) не_(задан|указан|определен)* 未設定 未设置 未定 미정",
    before="",
)
VERSION = _any(
    "(fix|affects)?versi* versao versoes milestone* release* found_in meilenstein* jalon* hito* wersj* verze верси*"
    " バージョン マイルストーン 版本 里程碑 버전"
)
PASSED = _any(
    "pass passed ok success* bestanden erfolgreich reussi* aprobad* aprovad* пройден* 合格 通过 成功 통과", ""
)
FAILED = _any(
    "fail* n_ok ng ko fehlgeschlagen nicht_bestanden echec echou* fall* falh* reprovad* провал*"
    " 不合格 不通过 失敗 失败 실패"
)
YES = _any("true yes y 1 x j ja wahr o oui vrai s si sim tak ano да はい 是 예", before="")
NO = _any("false no n 0 null none nan na nein falsch non faux nao falso nee nej nie ne нет ложь いいえ 否 아니")
