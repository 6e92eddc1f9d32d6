from streamlit.testing.v1 import AppTest


def page():
    import streamlit as st
    from streamlit.runtime.scriptrunner import StopException

    from dashboard.widgets.studies import file_field

    calls = st.session_state.setdefault("calls", [])

    def on_file(file):
        calls.append(file.getvalue())
        if len(calls) == 1:
            raise StopException

    file_field("File", "key", 1, "", on_file)


def test_an_upload_whose_callback_was_interrupted_is_read_on_the_next_run_and_only_once():
    app = AppTest.from_function(page, default_timeout=120).run()
    app.file_uploader[0].set_value(("a.csv", b"1", "text/plain")).run()
    assert not app.run().run().exception and app.session_state["calls"] == [b"1", b"1"]
