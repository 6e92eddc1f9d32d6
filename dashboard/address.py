"""The address bar: when the server may write it, and each page's last link in this tab. See also address.js."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import parse_qsl

import streamlit as st

RESERVED = ("at", "zoom", "surface", "present")
"""Keys that belong to the view, and are no settings of a page's form."""


@dataclass
class Address:
    """The browser is `ready` once address.js has loaded. Before that, completing a link would add a step for Back.

    `earlier` has the links of the pages that this tab showed before it was reloaded.
    """

    ready: bool
    unwritten: dict[str, str] | None = None
    earlier: dict[str, str] = field(default_factory=dict)

    def write(self, query: dict[str, str], at_once: bool = False) -> None:
        self.unwritten = query
        if self.ready or at_once:
            self.flush()

    def flush(self) -> None:
        if self.unwritten is not None and self.unwritten != dict(st.query_params):
            st.query_params.from_dict(self.unwritten)
        self.unwritten = None

    def restore(self, page: str) -> None:
        """The menu leads to a page with no settings in its link. After a reload, its earlier link stands in."""
        link = self.earlier.pop(page, "")
        if link and not settings(st.query_params):
            st.query_params.update(settings(dict(parse_qsl(link, keep_blank_values=True))))


def settings(query: Mapping[str, str]) -> dict[str, str]:
    return {key: text for key, text in query.items() if key not in RESERVED}


def address() -> Address:
    """A session with no URL has no browser to wait for."""
    found: Address = st.session_state.setdefault("address", Address(ready=st.context.url is None))
    return found
