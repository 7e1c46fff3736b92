"""Telling the reader of an alert or escalation that had to wait what has become of its causes."""

from sqlmodel import col, select

from schemas.mail import Letter, MailKind, MailLine
from tracker.core.transaction import Transaction
from tracker.notify.notices import KEPT
from tracker.store.tables import Known, Mail

_ENDED = "No longer stands: it has since been withdrawn, corrected or settled. It said:"
_KEPT = (
    "Its entry has since been withdrawn or corrected. The alarm stands until a qualified person closes it."
)


def _causes(letter: Letter) -> set[str]:
    return {line.cause for section in letter.sections for line in section.lines if line.cause}


def _is_cut(letter: Letter) -> bool:
    return any(section.more for section in letter.sections)


def _known(tx: Transaction, keys: set[str]) -> set[str]:
    return set(tx.session.exec(select(Known.key).where(col(Known.key).in_(keys))))


def may_stand(tx: Transaction, mail: Mail) -> bool:
    """Tell whether an alert holds something that is not known to have ended."""
    letter = Letter.model_validate_json(mail.letter)
    return mail.kind == MailKind.ALERT and (_is_cut(letter) or bool(_known(tx, _causes(letter))))


def _as_it_stands(line: MailLine, standing: set[str]) -> MailLine:
    if line.cause and line.cause not in standing:
        return line.model_copy(update={"text": f"{_ENDED} {line.text}", "cause": ""})
    if (kept := f"{KEPT}/{line.cause}") in standing:
        return line.model_copy(update={"text": f"{line.text.rstrip('.')}. {_KEPT}", "cause": kept})
    return line


def bring_up_to_date(tx: Transaction, mail: Mail) -> None:
    """Mark each line whose cause has ended or lost its evidence. No line and no mail is ever dropped."""
    if not (causes := _causes(letter := Letter.model_validate_json(mail.letter))):
        return
    standing = _known(tx, causes | {f"{KEPT}/{it}" for it in causes})
    # A cause that a later mail tells again had ended in between.
    later = Mail.user_id == mail.user_id, Mail.kind == mail.kind, Mail.id > mail.id, Mail.letter != ""
    for text in tx.session.exec(select(Mail.letter).where(*later)):
        standing -= _causes(Letter.model_validate_json(text))
    sections = []
    for section in letter.sections:
        lines = sorted((_as_it_stands(it, standing) for it in section.lines), key=lambda it: not it.cause)
        sections.append(section.model_copy(update={"lines": tuple(lines)}))
    if (now := letter.model_copy(update={"sections": tuple(sections)})) == letter:
        return
    changes = {"intro": "This mail had to wait, and things have changed since it was written."}
    if not (_causes(now) or _is_cut(now)):
        changes["subject"] = mail.subject = letter.subject.replace(":", ", since withdrawn or settled:", 1)
        now = now.model_copy(
            update={"sections": (sections[0].model_copy(update={"title": "What it said", "tone": "plain"}),)}
        )
    mail.letter = now.model_copy(update=changes).model_dump_json()
