"""Documents as pages and PDFs."""

from collections.abc import Sequence
from dataclasses import replace
from io import BytesIO

from pypdf import PdfWriter

from common.pdf import render_pdf
from governance.rules.content import Content
from governance.rules.layout import lay_out
from governance.rules.paper import Paper


def render_paper(paper: Paper, *, content: Content | None = None, stamp: str = "") -> bytes:
    """`content` replaces the text with a version of it. `stamp` says that this is not the issued PDF."""
    paper = replace(paper, content=content) if content else paper
    context = {"paper": paper, "parts": lay_out(paper.content), "stamp": stamp}
    return render_pdf("pdf/governance/document.html", context)


def bundle(papers: Sequence[tuple[str, bytes]]) -> bytes:
    """One PDF with a bookmark for each paper, and the paper's annexes under it."""
    writer, output = PdfWriter(), BytesIO()
    for title, pdf in papers:
        writer.append(BytesIO(pdf), outline_item=title)
    writer.page_mode = "/UseOutlines"
    writer.write(output)
    return output.getvalue()
