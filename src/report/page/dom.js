// Builds elements. Strings only ever become text nodes or attribute values, so no name can become markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== undefined && value !== null && value !== false) node.setAttribute(name, value);
  }
  replace(node, children);
  return node;
}

/** Takes nested lists, and leaves out what is empty or false. */
export function replace(node, ...children) {
  node.replaceChildren();
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
}

/** An attribute whose value is a function is a listener. */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const ICONS = {
  first: "M4 4v12M16 4l-8 6 8 6z",
  back: "M13 4l-6 6 6 6",
  play: "M6 3.5l10 6.5-10 6.5z",
  pause: "M6.5 4v12M13.5 4v12",
  next: "M7 4l6 6-6 6",
  last: "M16 4v12M4 4l8 6-8 6z",
  print: "M6 7V3h8v4M6 14H3V7h14v7h-3M6 11h8v6H6z",
};

export function icon(name) {
  return svg("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));
}

export function button(attributes, ...children) {
  return html("button", { type: "button", ...attributes }, children);
}

export function card(title, ...children) {
  return html("section", { class: "card" }, html("h2", {}, title), children);
}

export function table(headings, rows) {
  const head = html(
    "tr",
    {},
    headings.map((text) => html("th", { scope: "col" }, text)),
  );
  return html("table", {}, html("thead", {}, head), html("tbody", {}, rows));
}

export function cells(...contents) {
  return contents.map((content) => html("td", {}, content));
}

/** Pairs of a term and its value. One that has no value is left out. */
export function figures(pairs) {
  const known = pairs.filter((pair) => pair?.[1]);
  const items = known.map(([term, value]) => html("div", {}, html("dt", {}, term), html("dd", {}, value)));
  return html("dl", { class: "figures" }, items);
}

export function pageData() {
  return JSON.parse(document.getElementById("data").textContent);
}

/** Calls `actions[key]`, unless the key is meant for the browser or for the control that has the focus. */
export function listenForKeys(actions) {
  document.addEventListener("keydown", (event) => {
    const action = actions[event.shiftKey && event.key.length > 1 ? `Shift+${event.key}` : event.key];
    const presses = event.key === " " && event.target.matches("button, summary, input");
    const adjusts = event.key.length > 1 && event.target.matches("select, input");
    if (!action || presses || adjusts || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}
