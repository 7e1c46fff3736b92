"""Telling from a mail server's 5xx answer whether it concerns one mail or the whole account."""

import re
from enum import Enum, auto
from typing import Literal

Step = Literal["sender", "address", "mail"]
"""What the server was answering: MAIL FROM, RCPT TO or DATA."""

_STATUS = re.compile(r"5\.\d{1,3}\.\d{1,3}\b")
# Gmail's daily limit; Microsoft's SendAsDenied, blocked sender and end of password sign-in; a bad login.
_OF_THE_ACCOUNT = {"5.4.5", "5.2.252", "5.1.8", "5.1.90", "5.7.30", "5.7.57", "5.7.8"}
# RFC 3463. After DATA, Microsoft's 5.2.2 is the sender's own full mailbox.
_OF_THIS_MAIL = {
    "address": {"5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10", "5.2.1", "5.2.2"},
    "mail": {"5.1.1", "5.2.3", "5.3.4", "5.6.0", "5.6.1", "5.6.3"},
}
_OF_THE_SENDER = re.compile(
    r"sender|\brelay(ing)? (\w+ )?(denied|not)|(unable|permitted) to relay", re.IGNORECASE
)
_NO_MAILBOX = re.compile(
    r"no such (user|mailbox|recipient)|(user|recipient) unknown|unknown (user|recipient)"
    r"|mailbox (is )?(full|not found|unavailable)",
    re.IGNORECASE,
)


class Concerns(Enum):
    THIS_MAIL = auto()
    THE_ACCOUNT = auto()
    EITHER = auto()


def concerns(step: Step, words: str) -> Concerns:
    """Judge a 5xx answer by the words after its code. It concerns this mail alone only if it says so."""
    status = found[0] if (found := _STATUS.match(words)) else ""
    if step == "sender" or status in _OF_THE_ACCOUNT:
        return Concerns.THE_ACCOUNT
    # Postfix and Exim keep their objection to the sender until they have heard the address. A refusal to
    # relay, or another of policy (5.7), may come in the standard's words for a missing mailbox.
    if status.startswith("5.7.") or _OF_THE_SENDER.search(words):
        return Concerns.EITHER
    if status in _OF_THIS_MAIL[step] or (step == "address" and _NO_MAILBOX.search(words)):
        return Concerns.THIS_MAIL
    return Concerns.EITHER
