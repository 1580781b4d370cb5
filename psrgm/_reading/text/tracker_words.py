"""What trackers call a bug's fields and their values. The patterns are for text that `phrase_of` has spelled."""

import re

from .date_names import fold


def _any(text: str) -> re.Pattern[str]:
    """`*` stands for any ending and `_` for a space. Chinese, Japanese and Korean words need no boundary."""
    words = fold(text).replace("_", " ?").replace("*", r"\w*")
    parts = re.split(r" (?!\?)", words)
    return re.compile("|".join(f".*?{' ?'.join(word)}" if word >= "\u3040" else rf"\b{word}\b" for word in parts))


_CLOSED = (
    "resolved closed fixed done completed corrected repaired solved erledigt* behoben* geschlossen* gelost* fertig"
    " abgeschlossen* resolu resolue* resolus ferme fermee* fermes corrige corrigee* corriges cloture* termine* resuelt*"
    " cerrad* corregid* solucionad* reparad* finalizad* resolvid* fechad* corrigid* concluid* risolt* chius* corrett*"
    " opgelost* gesloten rozwiazan* zamkniet* naprawion* gotowe vyresen* uzavren* opraven* stangd* lukket ratkaistu"
    " suljettu cozuldu cozumlen* kapat* решен* закрыт* исправлен* готово 解決 解决 完了 完成 修正 修复 关闭 終了"
    " 해결 완료 종료"
)
CLOSED = _any(f"{_CLOSED} verified released shipped")
CLOSING = _any(
    f"{_CLOSED} resolution* resolve close closure* closing closeddate closedat resolveddate fix fixes repair repairs"
    " completion abschluss* losung* behebung* fermeture correction* cierre resolucion resolucao fechamento risoluzione"
)
OPEN = _any(
    "open opened new reopen* unresolved unconfirmed confirmed assigned active to_do in_progress backlog outstanding"
    " not nicht offen* neu ouvert* rouvert* nouveau non abiert* reabiert* nuev* sin abert* nao apert* otwart*"
    " nierozwiazan* открыт* не 未 미해결"
)
UPDATED = _any(
    "updated changed changeddate last_change aktualisiert geandert mise?_a_jour modifi* actualiza* atualiza*"
    " aggiorna* bijgewerkt zaktualizowan* aktualizov* uppdater* обновлен* изменен* 更新 수정"
)
NOT_A_BUG = _any(
    "dupli* dupe doublon* doppelt* дубл* 重複 重复 중복 invalid* ungultig* non_valide no_valid* nieprawid* 無効 无效"
    " not_an?_(bug|defect|problem|issue|error) kein_(fehler|bug) no_es_un_* works_(for_me|as_*) as_designed by_design"
    " (cannot|can_t|not|non|unable_to)_reprod* nicht_reprod* rejected abgelehnt rejete* rechazad* rejeitad* отклонен*"
    " no_change_required"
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
    "(bug_|issue_)?(status|state) status_category statut etat estado stato stan stav статус ステータス 状态 상태"
)
RESOLUTION = _any(
    "resolution state_reason losung resolucion resolucao risoluzione oplossing rozwiazanie резолюция решение"
    " 解決状況 解决结果"
)
VERSION = _any(
    "(fix|affects)?versi* versao versoes milestone* release* found_in meilenstein* jalon* hito* wersj* verze верси*"
    " バージョン マイルストーン 版本 里程碑 버전"
)
NO = _any("false no n 0 null none nan na nein falsch non faux nao falso nee nej nie ne нет ложь いいえ 否 아니")
