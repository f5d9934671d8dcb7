"""XML text to elements that know their line. Nothing in a file is ever run or fetched."""

import re
from dataclasses import dataclass, field
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException
from defusedxml.sax import parseString

from masterdata.exchange import limits
from masterdata.exchange.report import Place, Report, UnreadableError

_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*\?>")


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    line: int
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    def scalar(self, name: str) -> str | None:
        """A value may be an attribute or a child element."""
        texts = [child.text for child in self.children if child.tag == name]
        return texts[-1] if texts else self.attributes.get(name)


def parse(label: str, text: str, report: Report) -> Element:
    """Namespaces are not resolved, since files use `xsi:` without declaring it."""
    for count, limit, what in (
        (text.count("<") - text.count("</"), limits.XML_ELEMENTS, "elements"),
        (text.count("="), limits.XML_ATTRIBUTES, "attributes"),
    ):
        if count > limit:
            raise UnreadableError(
                Place(label), f"There are more {what} than the limit of {limit:,}."
            )
    builder = _Builder(label, report)
    try:
        # The text is decoded already, so a declared encoding no longer applies.
        parseString(_DECLARATION.sub(r"\1", text).encode(errors="replace"), builder)
    except SAXParseException as error:
        cause = f"It is not well-formed XML: {error.getMessage()}."
        raise UnreadableError(Place(label, error.getLineNumber()), cause) from None
    except DefusedXmlException:
        cause = "It declares XML entities or refers to other files, which is not allowed."
        raise UnreadableError(Place(label, builder.line), cause) from None
    return builder.open[0].children[0]


class _Builder(ContentHandler):
    def __init__(self, label: str, report: Report) -> None:
        super().__init__()
        self.label, self.report = label, report
        self.open = [Element("", 0)]
        self.texts: list[str] = []
        self.locator = Locator()

    @property
    def line(self) -> int:
        return self.locator.getLineNumber() or 1

    def setDocumentLocator(self, locator: Locator) -> None:  # noqa: N802
        self.locator = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:  # noqa: N802
        if len(self.open) > limits.XML_DEPTH:
            cause = f"Elements are nested deeper than the limit of {limits.XML_DEPTH}."
            raise UnreadableError(Place(self.label, self.line), cause)
        if len(attrs) > limits.COLUMNS:
            cause = f"An element has more attributes than the limit of {limits.COLUMNS:,}."
            raise UnreadableError(Place(self.label, self.line), cause)
        attributes = {
            key.rpartition(":")[2]: value
            for key, value in attrs.items()
            if not key.startswith("xmlns") and not key.endswith("chemaLocation")
        }
        element = Element(name.rpartition(":")[2], self.line, attributes)
        self.open[-1].children.append(element)
        self.open.append(element)
        self.texts.clear()

    def characters(self, content: str) -> None:
        self.texts.append(content)

    def endElement(self, name: str) -> None:  # noqa: N802
        self.open.pop().text = "".join(self.texts).strip()
        self.texts.clear()

    def processingInstruction(self, target: str, data: str) -> None:  # noqa: N802
        if not target.startswith("xml"):
            self.report.omit(
                Place(self.label), "embedded scripts, such as python, which are never run"
            )
