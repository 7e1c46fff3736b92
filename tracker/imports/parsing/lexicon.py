"""Phrases as sets of ideas, so that word order, case, accents and compounds do not matter."""

import re
import unicodedata

from schemas.values import fold

FILLER = ""
_ENDINGS = "nr", "no", "id", "s", "n"


def plain(text: str) -> str:
    """Lower case, and without accents.

    >>> plain(" Größe  MÄRZ")
    'grosse marz'
    """
    return "".join(it for it in unicodedata.normalize("NFKD", fold(text)) if not unicodedata.combining(it))


class Lexicon:
    def __init__(self, words: dict[str, str]) -> None:
        """`words` maps an idea to its words, between spaces. A key may join several ideas with `+`."""
        self._ideas = {
            plain(word): frozenset(idea.split("+")) - {FILLER}
            for idea, listed in words.items()
            for word in listed.split()
        }

    def __or__(self, other: "Lexicon") -> "Lexicon":
        """Join two lexicons. Where both have a word, the other's meaning holds."""
        joined = Lexicon({})
        joined._ideas = self._ideas | other._ideas
        return joined

    def _of_word(self, word: str) -> frozenset[str] | None:
        if word in self._ideas:
            return self._ideas[word]
        # German, Dutch and Chinese run words together. Short words would match by chance.
        for cut in range(len(word) - 1, 2 if word.isascii() else 0, -1):
            head, rest = word[:cut], word[cut:]
            if head not in self._ideas:
                continue
            if rest in _ENDINGS:
                return self._ideas[head] | self._ideas.get(rest, frozenset())
            if len(rest) > 2 or not rest.isascii():
                for tail in rest, rest.removeprefix("s"):
                    if (ideas := self._of_word(tail)) is not None:
                        return self._ideas[head] | ideas
        return None

    def _of_words(self, text: str) -> list[frozenset[str] | None]:
        words = re.findall(r"[^\W\d_]+|\d+|[#%]", plain(text))
        return [self._of_word(word) if len(word) <= 32 else None for word in words]

    def ideas(self, text: str) -> frozenset[str] | None:
        """Return the ideas, or None if a word is unknown: "next service date" is not "service date"."""
        found = self._of_words(text)
        return None if None in found else frozenset().union(*filter(None, found))

    def mentions(self, text: str) -> frozenset[str]:
        return frozenset().union(*filter(None, self._of_words(text)))
