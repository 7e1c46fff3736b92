"""XML and JSON as one kind of tree, in which case, namespace and attribute-or-child make no difference."""

import json
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from schemas.errors import Refused

_DEEPEST = 8
_LONGEST_TEXT = 2000


@dataclass(slots=True)
class Node:
    text: str = ""
    children: dict[str, list["Node"]] = field(default_factory=dict)

    def add(self, name: str, child: "Node") -> None:
        local = name.rpartition("}")[2].rpartition(":")[2]
        self.children.setdefault(local.lstrip("@").replace("_", "").lower(), []).append(child)

    def all(self, *names: str) -> list["Node"]:
        return [child for name in names for child in self.children.get(name, ())]

    def first_text(self, *names: str) -> str:
        return next((child.text for child in self.all(*names) if child.text), "")


def _clean(text: str) -> str:
    return "".join(filter(str.isprintable, " ".join(text.split())[:_LONGEST_TEXT]))


def _from_xml(element: Element, depth: int) -> Node:
    node = Node(_clean(element.text or ""))
    for name, value in element.attrib.items():
        node.add(name, Node(_clean(value)))
    for child in element if depth else ():
        node.add(child.tag, _from_xml(child, depth - 1))
    return node


def _from_json(value: Any, depth: int) -> Node:
    if not isinstance(value, dict):
        return Node("" if value is None else _clean(str(value)))
    node = Node()
    for name, inner in value.items() if depth else ():
        if name in ("#text", "$"):
            node.text = _from_json(inner, 0).text
        node.children.setdefault(name.lower(), [])  # An empty list still shows what kind of object this is.
        for each in inner if isinstance(inner, list) else [inner]:
            node.add(name, _from_json(each, depth - 1))
    return node


def first_mark(content: bytes) -> bytes:
    """Return the first character that is not a space or a byte-order mark, in UTF-8, 16 or 32."""
    return content[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1]


def roots_of(content: bytes) -> list[Node]:
    try:
        if first_mark(content) == b"<":
            element, root = ElementTree.fromstring(content.lstrip(), forbid_dtd=True), Node()
            root.add(element.tag, _from_xml(element, _DEEPEST))
            return [root]
        # Numbers stay as written: an identifier may be one.
        value = json.loads(content, parse_int=str, parse_float=str, parse_constant=str)
        return [_from_json(each, _DEEPEST) for each in (value if isinstance(value, list) else [value])]
    except DefusedXmlException:
        raise Refused("It has a DOCTYPE, which no fleet snapshot has. It may be a web page.") from None
    except (ParseError, ValueError, LookupError, RecursionError):
        raise Refused("It is not well-formed XML or JSON. It may have been cut short.") from None
