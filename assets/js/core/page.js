// The page that Dash renders, and small tools for it. Importing this waits for the page.

export const $ = (selector, root = document) => root.querySelector(selector);
export const $$ = (selector, root = document) => [...root.querySelectorAll(selector)];

export const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

/** The first truthy value of `find`, for things that Dash loads in its own time. */
export async function until(find) {
  while (!find()) await pause(20);
  return find();
}

export const page = await until(() => $("#page"));
export const config = JSON.parse(page.dataset.config);

/** Children that are strings stay text, so users' names are safe here. */
export function element(tag, { dataset, ...properties } = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  Object.assign(made.dataset, dataset);
  made.append(...children);
  return made;
}

export const button = (label, onclick, properties = {}) =>
  element("button", { type: "button", onclick, ...properties }, label);

/** Replace a list's choices, which are pairs of a value and a title. */
export function setChoices(select, choices) {
  const isThere = ([value, title], at) => select[at].value === value && select[at].text === title;
  // Rebuilding would close the list under the user's pointer.
  if (choices.length === select.length && choices.every(isThere)) return;
  const chosen = select.value;
  select.replaceChildren(...choices.map(([value, title]) => new Option(title, value)));
  if (choices.some(([value]) => value === chosen)) select.value = chosen;
}

export function fillSlots(texts, root = page) {
  for (const slot of $$("[data-slot]", root)) {
    const text = texts[slot.dataset.slot];
    if (text !== undefined && text !== slot.textContent) slot.textContent = text;
  }
}

/** Run `handler(button)` when a button with this `data-action` is pressed. */
export function onAction(name, handler) {
  page.addEventListener("click", ({ target }) => {
    const pressed = target.closest(`[data-action="${name}"]`);
    if (pressed) handler(pressed);
  });
}

export const actionButton = (name) => $(`[data-action="${name}"]`);

/** Whether a key press is meant for a text field or a table, and not for the page. */
export const isTyping = ({ target }) => Boolean(target.closest('input[type="text"], .grid'));

/** `work`, put off until the next repaint and then done once. */
export function oncePerFrame(work) {
  let due = false;
  return () => {
    if (due) return;
    due = true;
    requestAnimationFrame(() => {
      due = false;
      work();
    });
  };
}
