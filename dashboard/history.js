// Makes Back undo one change at a time. Two of Streamlit's address changes are no steps of the visitor's:
// a page completing its own link on arrival, and the path following the query to another page.
if (!window.swarmlabPushState) {
  window.swarmlabPushState = history.pushState.bind(history);
  history.pushState = (state, title, address) => {
    const [now, next] = [new URL(location.href), new URL(address ?? "", location.href)];
    const completes = [...now.searchParams].every(([key, value]) => next.searchParams.get(key) === value);
    const follows = next.search && next.search === now.search;
    if (next.pathname === now.pathname ? completes : follows) history.replaceState(state, title, address);
    else window.swarmlabPushState(state, title, address);
  };
}
