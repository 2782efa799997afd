// The large tables. Their script is loaded, and each is made, when its view is first opened.

import { given } from "./given.js";
import { addSpreadsheetKeys } from "./grid_keys.js";
import { $, around, element, page, pause, until } from "./page.js";

const RETRY_AFTER = 2000;

/** @type {Map<string, Promise<Table>>} */
const apis = new Map();
/** @type {Promise<void> | null} */
let script = null;
let underWay = 0;
/** @type {WeakMap<Table, HTMLElement>} */
const places = new WeakMap();

/** @param {Table} api */
export const hasFocus = (api) => given(places.get(api)).contains(document.activeElement);

async function loadScript() {
  /** @param {(loaded: boolean) => void} done */
  const attempt = (done) => {
    const [onload, onerror] = [() => done(true), () => done(false)];
    document.head.append(element("script", { src: $("link#tables-script").href, onload, onerror }));
  };
  while (!(await new Promise(attempt))) await pause(RETRY_AFTER);
}

/** @param {string} id */
async function made(id) {
  const place = $(`#${id}`);
  const view = around(place, ".view");
  await new Promise((shown) => {
    const watcher = new MutationObserver(() => view.hidden || shown(watcher.disconnect()));
    if (view.hidden) watcher.observe(view, { attributeFilter: ["hidden"] });
    else shown(undefined);
  });
  page.dataset.loading = String(++underWay > 0);
  await (script ??= loadScript());
  const props = JSON.parse(given(place.dataset.grid));
  const children = { namespace: "dash_ag_grid", type: "AgGrid", props };
  window.dash_clientside.set_props(id, { children });
  const api = await until(() => {
    try {
      return window.dash_ag_grid.getApi(props.id);
    } catch {
      // It throws until the table is there.
      return null;
    }
  });
  places.set(api, place);
  addSpreadsheetKeys(place, api);
  page.dataset.loading = String(--underWay > 0);
  return api;
}

/** @param {string} id */
export function gridApi(id) {
  if (!apis.has(id)) apis.set(id, made(id));
  return given(apis.get(id));
}
