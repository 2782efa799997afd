// What an import left out, beside the verdict. The scenario's description holds it, as
// dermviz/model/omissions.py writes it.

import { $, element } from "../core/page.js";
import { scenario, work } from "../scenario/store.js";

const [OF_SOURCE, OF_PROFILE] = ["On import: ", "In the profile: "];

const [summary, list] = [element("summary"), element("ul")];
const fold = element("details", { id: "left-out", hidden: true }, summary, list);
$("#verdict .words").after(fold);

let shown = "";

function show() {
  const { description, day } = scenario();
  const headings = day ? [OF_SOURCE, OF_PROFILE] : [OF_SOURCE];
  const omissions = String(description ?? "")
    .split("\n")
    .filter((line) => headings.some((heading) => line.startsWith(heading)))
    .map((line) => line.slice(line.indexOf(": ") + 2));
  if (shown === (shown = omissions.join("\n"))) return;
  fold.hidden = !omissions.length;
  const title = element("b", {}, `Not in this run (${omissions.length})`);
  summary.replaceChildren(title, element("span", {}, `: ${omissions.join(" ")}`));
  list.replaceChildren(...omissions.map((line) => element("li", {}, line)));
}

work.watch(show);
show();
