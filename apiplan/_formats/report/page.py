"""The shell of a page: one file with its styles, scripts and data, which the browser forbids to load anything."""

import base64
import gzip
import html
import json
from collections.abc import Sequence
from importlib.resources import files
from string import Template

from apiplan._formats.report.markup import Html, joined

FRAME_HEIGHT = 720


def page(title: str, body: Html, data: object, *, styles: Sequence[str], scripts: Sequence[str]) -> str:
    """`styles` and `scripts` name assets. The scripts share one scope, with `data`, `Plotly` and the shell's own."""
    return Template(asset("page.html")).substitute(
        title=joined(title),
        styles=asset("page.css", *styles),
        body=body,
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        plotly=files("plotly").joinpath("package_data/plotly.min.js").read_text(encoding="utf-8"),
        scripts=asset("page.js", "labels.js", "chart.js", *scripts),
    )


def framed(whole_page: str, title: str) -> Html:
    """A page to put inside another, which it can neither read nor style. Packing saves three fifths of its size."""
    packed = base64.b64encode(gzip.compress(whole_page.encode(), compresslevel=6, mtime=0)).decode()
    loader = Template(asset("unpack.html")).substitute(packed=packed)
    return Html(
        f'<iframe sandbox="allow-scripts" title="{joined(title)}" srcdoc="{html.escape(loader)}" '
        f'style="width: 100%; height: {FRAME_HEIGHT}px; border: 1px solid #ccc; background: white"></iframe>'
    )


def asset(*names: str) -> str:
    """The text of one file of `assets`, or of several in a row."""
    return "\n".join(
        files("apiplan._formats.report.assets").joinpath(name).read_text(encoding="utf-8") for name in names
    )
