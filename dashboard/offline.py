"""Keeps Streamlit from asking the outside world anything."""

from streamlit import net_util


def no_address_lookups() -> None:
    """To judge a foreign origin, Streamlit would ask a public service for this machine's address."""
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)
