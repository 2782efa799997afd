// The large tables. Their script is loaded, and each is made, when its view is first opened.

import { $, element, page, pause, until } from "./page.js";

const RETRY_AFTER = 2000;

const apis = new Map();
let script = null;
let underWay = 0;

async function loadScript() {
  const attempt = (done) => {
    const [onload, onerror] = [() => done(true), () => done(false)];
    document.head.append(element("script", { src: $("#tables-script").href, onload, onerror }));
  };
  while (!(await new Promise(attempt))) await pause(RETRY_AFTER);
}

async function made(id) {
  const place = $(`#${id}`);
  const view = place.closest(".view");
  await new Promise((shown) => {
    const watcher = new MutationObserver(() => view.hidden || shown(watcher.disconnect()));
    if (view.hidden) watcher.observe(view, { attributeFilter: ["hidden"] });
    else shown();
  });
  page.dataset.loading = ++underWay > 0;
  await (script ??= loadScript());
  const props = JSON.parse(place.dataset.grid);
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
  page.dataset.loading = --underWay > 0;
  return api;
}

export function gridApi(id) {
  if (!apis.has(id)) apis.set(id, made(id));
  return apis.get(id);
}
