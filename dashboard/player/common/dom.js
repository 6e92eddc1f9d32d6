// Building elements. Text only ever goes in as text.

export function el(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = document.createElement(name || "div");
  node.classList.add(...classes);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes("-") || key === "role") node.setAttribute(key, value);
    else node[key] = value;
  }
  node.append(...children.filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function menu(label, options, chosen, onChoice) {
  const items = options.map((text, index) => el("option", { value: index, selected: index === chosen }, text));
  return el("select", { "aria-label": label, onchange: (event) => onChoice(+event.target.value) }, ...items);
}

export function segments(label, options, chosen, onChoice) {
  const buttons = options.map((option) => el("button", { type: "button", onclick: () => choose(option) }, option));
  const mark = (option) => buttons.forEach((each) => each.setAttribute("aria-pressed", each.textContent === option));
  function choose(option) {
    mark(option);
    onChoice(option);
  }
  mark(chosen);
  return Object.assign(el(".sl-segments", { role: "group", "aria-label": label }, ...buttons), { choose });
}

export function checkbox(label, checked, onChange) {
  const input = el("input", { type: "checkbox", checked, onchange: () => onChange(input.checked) });
  return Object.assign(el("label.sl-check", {}, input, label), { input });
}

export function swatch(colour, form = "line") {
  return el(`span.sl-swatch.sl-${form}`, { style: `--colour: ${colour}` });
}
