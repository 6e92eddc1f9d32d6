"""The router: `swarmlab`, or `streamlit run dashboard/app.py`."""

from pathlib import Path

import streamlit as st

from dashboard import links, offline, readiness, visitor
from dashboard.address import address
from dashboard.live import requests, spare_time
from dashboard.widgets.jobs import guarded

HERE = Path(__file__).parent
PAGES = {
    "explore": "travel_explore",
    "compare": "compare_arrows",
    "tune": "tune",
    "papers": "article",
    "identify": "ssid_chart",
    "learn": "school",
}


def _present(on: bool) -> None:
    if on:
        st.query_params["present"] = "1"
    else:
        st.query_params.pop("present", None)


offline.no_address_lookups()
st.set_page_config("Swarm Lab", (HERE / "icon.svg").read_text("utf-8"), layout="wide", initial_sidebar_state=300)
pages = [st.Page(f"app_pages/{name}.py", title=name.title(), icon=f":material/{icon}:") for name, icon in PAGES.items()]
# Explore is the front page, and answers at /explore as well.
front = st.Page(links.EXPLORE, title="Explore", icon=pages[0].icon, url_path="front", default=True)
page = st.navigation([front, *pages[1:], st.Page(links.EXPLORE, visibility="hidden")], position="top")
st.logo((HERE / "logo.svg").read_text("utf-8"), size="large")

presenting = st.query_params.get("present") == "1"
sheets = ["style.css", "presenting.css"] if presenting else ["style.css"]
st.html(f"<style>{''.join((HERE / name).read_text('utf-8') for name in sheets)}</style>")
with st.container(key="script"):
    visitor.arrive()
    requests.connect()
address().restore(page.title.lower())
with st.container(key="present"):
    label, icon = ("Exit", "close_fullscreen") if presenting else ("Present", "present_to_all")
    st.button(label, icon=f":material/{icon}:", type="tertiary", on_click=_present, args=(not presenting,))

with st.container(key="job-compiling"):
    if not readiness.is_ready():
        with st.spinner("Compiling the engine. The very first start takes about 15 seconds; later ones are quick."):
            readiness.get_ready()
with spare_time.needed():
    guarded(page.run)
readiness.prepare_the_rest()
