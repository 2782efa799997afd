// What a table was read as, in a small picture. The server gives its paths.

import { element } from "../core/page.js";

const SVG = "http://www.w3.org/2000/svg";
const LABEL_PLACES = ["highest", "lowest", "first", "last"];

/**
 * The contents of a figure.
 * @param {PreviewPicture} picture
 */
export function drawn({ caption, labels, ...paths }) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 100 100");
  svg.setAttribute("preserveAspectRatio", "none");
  svg.ariaHidden = "true";
  for (const role of /** @type {const} */ (["others", "main", "dots"])) {
    const path = svg.appendChild(document.createElementNS(SVG, "path"));
    path.setAttribute("class", role);
    path.setAttribute("d", paths[role] ?? "");
  }
  const marks = labels.map((text, at) => element("span", { className: LABEL_PLACES[at] }, text));
  return [element("figcaption", {}, caption), svg, ...marks];
}
