import contextlib
import re

from playwright.sync_api import expect

from tests.harness import Server

OF_A_LOST_CONNECTION = "when disconnected|CLOSED state|server endpoint|not responding|ERR_CONNECTION|ERR_EMPTY"
KEEP_SOCKETS = """
window.sockets = [];
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) {
  if (!window.sockets.includes(this)) window.sockets.push(this);
  return send.call(this, data);
};
"""


def test_a_job_goes_on_through_a_lost_connection(revisit):
    tab = revisit("identify?length=20000&repeats=300")
    tab.page.evaluate(f"() => {{ {KEEP_SOCKETS} }}")
    tab.page.get_by_role("button", name=re.compile(r"\bRun$")).click()
    progress = tab.page.get_by_text(re.compile(r"^[1-9]\d* of \d+ runs"))
    expect(progress).to_be_visible()
    tab.page.evaluate("window.sockets[0].close()")
    tab.page.wait_for_function("window.sockets.length > 1")
    before = progress.inner_text().split()[0]
    expect(progress).to_have_text(re.compile(rf"^(?!{before} )\d+ of"))
    tab.button("Cancel").click()
    expect(tab.button("Resume")).to_be_visible()
    tab.faults[:] = [fault for fault in tab.faults if not re.search(OF_A_LOST_CONNECTION, fault)]


def test_a_tab_under_a_base_path_outlasts_a_restart_and_a_reload(visit, tmp_path):
    settings = {"environment": {"STREAMLIT_SERVER_BASE_URL_PATH": "lab"}}
    with contextlib.closing(Server(tmp_path, **settings)) as first:
        tab = visit("lab/?algorithm=pso&seed=9", at=first).drawn()
        assert f"{first.url}lab/ " in first.log.read_text()
        before = tab.finding.inner_text()
        value = tab.hold("p.w_max", 0.2)
        expect(tab.finding).not_to_have_text(before)
    notice = tab.page.get_by_text("your last change has not run yet")
    expect(notice).to_be_visible()
    expect(tab.slider("p.w_max")).to_have_attribute("inert", "")
    tab.page.mouse.up()
    with contextlib.closing(Server(tmp_path, port=first.port, **settings)):
        expect(tab.page).to_have_url(re.compile(f"seed=9.*w_max={value}&"))
        expect(notice).to_be_hidden()
        expect(tab.drawn().finding).to_contain_text("other seeds")
        before = tab.finding.inner_text()
        value = tab.hold("p.w_max", 0.6)
        expect(tab.finding).not_to_have_text(before)
        tab.page.mouse.up()
        expect(tab.page).to_have_url(re.compile(f"w_max={value}&"))
        tab.page.goto(f"{first.url}lab/identify?source=file")
        expect(tab.page).to_have_url(re.compile("source=file&"))
        tab.page.get_by_role("link", name="Explore").click()
        expect(tab.page).to_have_url(re.compile(f"seed=9.*w_max={value}&"))
        tab.page.close()
    tab.faults[:] = [fault for fault in tab.faults if not re.search(OF_A_LOST_CONNECTION, fault)]


def test_a_failed_question_is_asked_again(revisit):
    tab = revisit("?algorithm=pso").drawn()
    expect(tab.finding).to_contain_text("other seeds")
    failed = []

    def fail_once(route):
        if "preview" in route.request.post_data and not failed:
            failed.append(route.abort())
        else:
            route.continue_()

    tab.page.route("**/swarmlab/ask/*", fail_once)
    before = tab.finding.inner_text()
    tab.slider("p.w_max").get_by_role("slider").focus()
    tab.page.keyboard.down("Home")
    expect(tab.finding).not_to_have_text(before)
    tab.page.keyboard.up("Home")
    tab.page.unroute("**/swarmlab/ask/*")
    assert failed
    tab.faults[:] = [fault for fault in tab.faults if "ERR_FAILED" not in fault]
