"""LaTeX as MathML, which browsers draw without a script or a font download."""

from functools import cache
from html import unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

_LAYOUT_ATTRIBUTES = frozenset({
    "accent", "columnalign", "depth", "displaystyle", "fence", "form", "height", "linethickness",
    "lspace", "mathvariant", "maxsize", "minsize", "movablelimits", "rspace", "scriptlevel",
    "separator", "stretchy", "width",
})  # fmt: skip


@cache
def mathml(latex: str) -> Markup:
    """An equation that does not convert is shown as it was written."""
    try:
        body = "".join(map(_serialised, convert_to_element(latex)))
    except (
        Exception
    ):  # The converter's errors share no base class, and the text may be a plug-in's.
        return Markup("<code>{}</code>").format(latex)
    return Markup(f'<math displaystyle="true">{body}</math>')


def _serialised(element: Element) -> str:
    """The converter's own serialiser lets markup and links through, so all is escaped here."""
    kept = {name: value for name, value in element.items() if name in _LAYOUT_ATTRIBUTES}
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in kept.items())
    content = str(escape(unescape(element.text or ""))) + "".join(map(_serialised, element))
    return f"<{element.tag}{attributes}>{content}</{element.tag}>"
