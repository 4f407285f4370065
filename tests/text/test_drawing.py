"""An alignment drawn for a notebook."""

import html
import re

import pairalign as pa


def test_the_notebook_view_is_the_wrapped_text_coloured_and_escaped():
    query = "<script>&amp;" * 10
    hit = pa.align(query, query.replace("r", "").replace("m", "<"), mode="global")
    page = hit._repr_html_()
    assert set(re.findall(r"</?(\w*)", page)) == {"pre", "span"}
    assert len(set(re.findall(r"background:(#\w+)", page))) == 3
    assert html.unescape(re.sub(r"<[^>]*>", "", page)).endswith(str(hit))
    assert page.count("query ") == 3
