// Colours and type that follow the page's theme.

const PHASES = ["#8a93a3", "#0a84c6", "#d9730d", "#009e73", "#c76aa3", "#8f7ae0"];
const LANDSCAPES = {
  light: ["#5f7fae", "#8ea8cb", "#bccde2", "#e2e9f2", "#fbfcfd"],
  dark: ["#6d8dbd", "#48648f", "#2f4363", "#1d293d", "#11161f"],
};

export function themeOf(node) {
  const style = getComputedStyle(node);
  const read = (name, fallback) => style.getPropertyValue(name).trim() || fallback;
  const ink = style.color;
  const dark = +ink.match(/[\d.]+/)[0] > 128;
  const landscape = LANDSCAPES[dark ? "dark" : "light"];
  return {
    dark,
    ink,
    paper: read("--st-background-color", dark ? "#0f131a" : "#ffffff"),
    faint: dark ? "#a3acbb" : "#5b6472",
    grid: dark ? "rgba(255,255,255,0.10)" : "rgba(20,30,50,0.10)",
    kept: dark ? "#3ddc97" : "#00794f",
    refused: dark ? "#ff8a70" : "#b8321a",
    phases: dark ? PHASES.with(1, "#5ec8ff") : PHASES,
    landscape: landscape.map((colour, index) => [index / (landscape.length - 1), colour]),
    font: style.fontFamily,
    size: Math.round(parseFloat(style.fontSize) * 0.9),
  };
}

export function themeKey(theme) {
  return `${theme.ink} ${theme.size}`;
}

export function template(theme) {
  const axis = {
    gridcolor: theme.grid,
    linecolor: theme.grid,
    zeroline: false,
    automargin: true,
    tickfont: { color: theme.faint },
    title: { standoff: 6, font: { size: theme.size, color: theme.faint } },
    exponentformat: "e",
  };
  return {
    layout: {
      font: { family: theme.font, size: theme.size, color: theme.ink },
      title: { font: { size: theme.size + 2, weight: 600 }, x: 0, xref: "paper", xanchor: "left" },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      xaxis: axis,
      yaxis: axis,
      hoverlabel: { namelength: -1 },
      modebar: { bgcolor: "rgba(0,0,0,0)", color: theme.faint, activecolor: theme.ink },
    },
  };
}

export function translucent(hex, opacity) {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  return `rgba(${red},${green},${blue},${opacity})`;
}

export const calm = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
