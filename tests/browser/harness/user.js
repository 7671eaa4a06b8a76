// Reads and operates the page as a user does.

/** The visible text, with one space between the texts of different elements. */
export function textOf(element, forName = false) {
  const read = (node) => {
    if (node instanceof Text) return node.data;
    if (!(node instanceof Element) || !node.checkVisibility() || node.matches("select, textarea")) return "";
    if (forName && node.ariaHidden === "true") return "";
    const text = [...node.childNodes].map(read).join("");
    return node.matches("bdi") ? text : ` ${text} `;
  };
  return read(element).replace(/\s+/g, " ").trim();
}

function referredTo(element, attribute) {
  const ids = element.getAttribute(attribute)?.split(" ") ?? [];
  return ids.map((id) => document.getElementById(id)).filter(Boolean);
}

const textOfAll = (elements) => elements.map((it) => textOf(it, true)).join(" ");

/** The accessible name, by the ways of naming that the dashboard uses. */
export function nameOf(element) {
  return (
    textOfAll(referredTo(element, "aria-labelledby")) ||
    element.ariaLabel ||
    textOfAll([...(element.labels ?? []), ...element.querySelectorAll(":scope > legend")]) ||
    textOf(element, true)
  );
}

export function descriptionOf(element) {
  return textOfAll(referredTo(element, "aria-describedby")).trim();
}

export function visible(root, selector) {
  return [...root.querySelectorAll(selector)].filter((it) => it.checkVisibility());
}

const words = (text) => ` ${text} `.replace(/[,.:] /g, " ");

/** Those with exactly this name, or else those with these words in their names. */
export function named(root, selector, name) {
  const all = visible(root, selector);
  const exact = all.filter((it) => nameOf(it) === name);
  return exact.length ? exact : all.filter((it) => words(nameOf(it)).includes(words(name)));
}

const BUBBLES = { bubbles: true, cancelable: true };

export function click(element) {
  if (element.disabled) return;
  const fire = (type) => element.dispatchEvent(new MouseEvent(type, { ...BUBBLES, detail: 1 }));
  if (fire("mousedown")) element.focus();
  fire("mouseup");
  fire("click");
}

export function enter(field, text, inputType) {
  field.focus();
  field.value = text;
  field.dispatchEvent(new InputEvent("input", { ...BUBBLES, inputType }));
}

export function leave(field) {
  field.dispatchEvent(new Event("change", BUBBLES));
  field.blur();
}

export function select(list, text) {
  const option = [...list.options].find((it) => it.text === text);
  if (!option) throw new Error(`There is no option "${text}"`);
  option.selected = true;
  list.dispatchEvent(new Event("change", BUBBLES));
}

/** A browser ignores a scripted key, so this also does what Enter would. */
export function press(key) {
  const target = document.activeElement;
  if (target.dispatchEvent(new KeyboardEvent("keydown", { ...BUBBLES, key })) && key === "Enter")
    (target.matches("input") ? target.form?.querySelector("[type=submit]") : target)?.click();
}

/** Chooses the file in a file field, or drops it on anything else. */
export function giveFile(element, bytes) {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([bytes], "file"));
  if (element.type === "file") {
    element.files = dataTransfer.files;
    element.dispatchEvent(new Event("change", BUBBLES));
  } else {
    element.dispatchEvent(new DragEvent("drop", { ...BUBBLES, dataTransfer }));
  }
}

export function goBack() {
  history.back();
  return new Promise((resolve) => addEventListener("popstate", resolve, { once: true }));
}

export function goForward() {
  history.forward();
  return new Promise((resolve) => addEventListener("popstate", resolve, { once: true }));
}

/** Everything that a script could read from the page. */
export async function traces(root) {
  const values = [...root.querySelectorAll("input, textarea")].map((field) => field.value);
  const stores = [localStorage, sessionStorage, await indexedDB.databases(), document.cookie];
  return JSON.stringify([root.outerHTML, values, stores, history.state, location.href]);
}
