// A page completes its own link on arrival. If that counted as a step, Back would lead straight into it again.
if (!window.swarmlabPushState) {
  window.swarmlabPushState = history.pushState.bind(history);
  history.pushState = (state, title, address) => {
    const [now, next] = [new URL(location.href), new URL(address ?? "", location.href)];
    const changed = [...now.searchParams].some(([key, value]) => (next.searchParams.get(key) ?? value) !== value);
    if (changed || next.pathname !== now.pathname) window.swarmlabPushState(state, title, address);
    else history.replaceState(state, title, address);
  };
}
