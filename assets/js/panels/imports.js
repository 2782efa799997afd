// Opening files, by the button or by dropping them anywhere, and the account of what was read.

import { toBase64 } from "../core/bytes.js";
import { given } from "../core/given.js";
import { parseNumber } from "../core/numbers.js";
import { $, actionButton, config, element, onAction, page } from "../core/page.js";
import { ask } from "../core/server.js";
import { afresh } from "../scenario/pins.js";
import { edit, load, scenario, visit, work } from "../scenario/store.js";
import { view } from "../scenario/view.js";
import { ifLatest } from "../scenario/waiting.js";
import "./left_out.js";
import { closePreview, isPreviewing, showDays, showPreview } from "./preview.js";

const panel = $("#import");
const picker = $("#upload input");
const demandField = $("input#import-demand");
const dayList = $("select#import-day");
/**
 * @typedef {object} ImportRequest As in dermviz/web/panels/imports.py.
 * @property {{ name: string, content: string }[]} files
 * @property {string[]} columns
 * @property {boolean} preview
 * @property {Typed} [demand]
 * @property {string} [day]
 * @property {string} [shown]
 * @property {boolean} [opened] Whether the files have been opened once already.
 */

/**
 * The files and the answers to the panel's questions, so that they can be read again.
 * @type {ImportRequest}
 */
let request = { files: [], columns: [], preview: true };

/**
 * @param {string} state
 * @param {string} title
 * @param {string[]} lines
 * @param {Partial<ImportAnswer> & { asksDemand?: boolean }} [more]
 */
function report(state, title, lines, { asksDemand, profile, days = [], day } = {}) {
  const [first, ...rest] = lines;
  const points = rest.map((line) => element("li", {}, line));
  panel.dataset.state = state;
  panel.hidden = false;
  $("#import-title").textContent = title;
  $("#import-account").replaceChildren(
    element("p", {}, first),
    element("ul", { hidden: !rest.length }, ...points),
  );
  $("#import-asks-demand").hidden = !asksDemand && !profile;
  $("#import-demand-title").textContent = profile ? "Scale the peak to (MW)" : "Demand (MW)";
  actionButton("import-again").textContent = profile ? "Scale" : "Load";
  $("#import-template").hidden = state !== "failed" || Boolean(profile);
  showDays(dayList, days, day ?? request.day ?? "");
  panel.scrollIntoView({ block: "nearest" });
}

/** @type {(reason: string, more?: Parameters<typeof report>[3]) => void} */
const fail = (reason, options) =>
  report("failed", "Not opened", [reason, "Your work is untouched."], options);

const names = () => request.files.map((file) => file.name).join(", ");

/**
 * The latest reading, which may still be under way.
 * @type {Promise<Answer<"import"> | null> | null}
 */
let reading = null;
/** @type {Answer<"import">} */
let shown;
/** The request that gave the preview on show. */
let previewed = request;

/** @type {import("./preview.js").Actions} */
const previewing = {
  choose: (...choices) =>
    readWith({ columns: [...request.columns, ...choices], shown: shown.table?.scope }),
  setKind(scope, kind) {
    const others = request.columns.filter((choice) => !choice.startsWith(scope));
    // A demand is no peak, and the other way round.
    readWith({ columns: [...others, `${scope}table=${kind}`], shown: scope, demand: undefined });
  },
  show: (scope) => readWith({ shown: scope }),
  setDay: (day) => readWith({ day }),
  setDemand: (demand) => demand !== request.demand && readWith({ demand }),
  async accept() {
    const answer = await reading;
    if (!answer?.scenario || !isPreviewing()) return;
    closePreview();
    const demand = request.demand ?? (answer.profile ? undefined : answer.scenario.demand);
    request = { ...request, demand, preview: false };
    open(answer);
  },
};

async function read() {
  const correcting = isPreviewing();
  if (!correcting) report("reading", "Opening…", [names()]);
  const answer = await (reading = ifLatest(ask("import", { ...request, current: scenario() })));
  if (!answer || correcting !== isPreviewing()) return;
  if (answer.table) {
    [panel.hidden, previewed] = [true, request];
    return showPreview(names(), (shown = answer), previewing);
  }
  if (correcting) {
    // A choice that cannot be read, such as a factor that is no number, is taken back.
    request = previewed;
    return showPreview(names(), { ...shown, scenario: undefined, error: answer.error }, previewing);
  }
  if (answer.error) return fail(answer.error, { ...answer, asksDemand: "demand" in request });
  if (answer.needs_demand) {
    report("asking", "What is the demand?", [answer.needs_demand], { asksDemand: true });
    return demandField.focus();
  }
  open(answer);
}

/** @param {ImportAnswer} answer */
function open(answer) {
  // Reading the same files another way is no new piece of work.
  const read = given(answer.scenario);
  if (answer.same_units) edit(read);
  else if (request.opened) load(read);
  else visit(read, afresh());
  if (answer.profile) view.set("day");
  request.opened = true;
  if (answer.profiles) {
    // Another day or peak is for the scenario as it then is, with every edit made since.
    const { files, scopes } = answer.profiles;
    request.files = files.map((at) => request.files[at]);
    request.columns = request.columns.filter((each) => scopes.some((of) => each.startsWith(of)));
  }
  report("read", "Opened", [answer.summary, ...answer.assumptions], answer);
}

/** @param {File[]} files */
export async function importFiles(files) {
  if (!files.length) return;
  const size = files.reduce((sum, file) => sum + file.size, 0);
  if (size > config.fileBytes) {
    /** @param {number} bytes */
    const megabytes = (bytes) => `${Math.ceil(bytes / 1e5) / 10} MB`;
    return fail(
      `That is ${megabytes(size)}, and the page opens up to ${megabytes(config.fileBytes)}.`,
    );
  }
  /** @param {File} file */
  const encode = async (file) => ({
    name: file.name,
    content: toBase64(new Uint8Array(await file.arrayBuffer())),
  });
  const encoded = await Promise.all(files.map(encode)).catch(() => null);
  if (!encoded) return fail("The browser could not read that. Pick the files themselves.");
  closePreview();
  request = { files: encoded, columns: [], preview: true };
  demandField.value = "";
  await read();
}

/** @param {Partial<ImportRequest>} answers */
function readWith(answers) {
  request = { ...request, ...answers };
  read();
}

const readWithDemand = () => readWith({ demand: parseNumber(demandField.value) });

onAction("import-again", readWithDemand);
demandField.addEventListener("keydown", ({ key }) => key === "Enter" && readWithDemand());
dayList.addEventListener("change", () => dayList.value && readWith({ day: dayList.value }));
onAction("close-import", () => (panel.hidden = true));

picker.addEventListener("change", async () => {
  await importFiles([...given(picker.files)]);
  picker.value = "";
});

work.watch((now, before) => {
  if (now.origin !== before.origin) panel.hidden = true;
});

/** @param {DragEvent} drag */
const carriesFiles = ({ dataTransfer }) => dataTransfer?.types.includes("Files");

document.addEventListener("dragover", (drag) => {
  if (!carriesFiles(drag)) return;
  drag.preventDefault();
  page.dataset.dropping = "true";
});
document.addEventListener("dragleave", ({ relatedTarget }) => {
  if (!relatedTarget) page.dataset.dropping = "false";
});

/**
 * The tables in a folder, such as a PyPSA network's.
 * @param {FileSystemDirectoryEntry} folder
 */
async function tablesIn(folder) {
  const reader = folder.createReader();
  /** @type {() => Promise<FileSystemEntry[]>} */
  const next = () => new Promise((resolve) => reader.readEntries(resolve, () => resolve([])));
  const entries = [];
  for (let batch = await next(); batch.length; batch = await next()) entries.push(...batch);
  const tables = entries.filter(({ isFile, name }) => isFile && /^[^.].*\.csv$/i.test(name));
  /** @type {(entry: FileSystemEntry) => Promise<File>} */
  const fileOf = (entry) =>
    new Promise((...ends) => /** @type {FileSystemFileEntry} */ (entry).file(...ends));
  return Promise.all(tables.map(fileOf)).catch(() => []);
}

document.addEventListener("drop", async (drop) => {
  page.dataset.dropping = "false";
  if (!carriesFiles(drop)) return;
  drop.preventDefault();
  const { items, files } = given(drop.dataTransfer);
  const folder = items.length === 1 ? items[0].webkitGetAsEntry() : null;
  if (!folder?.isDirectory) return importFiles([...files]);
  const tables = await tablesIn(/** @type {FileSystemDirectoryEntry} */ (folder));
  return tables.length ? importFiles(tables) : fail("That folder holds no CSV files.");
});
