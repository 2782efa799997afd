// Light or dark: the system's choice, until the user makes one.

import { observable } from "./observable.js";
import { onAction } from "./page.js";
import { recall, remember } from "./storage.js";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const preferred = () =>
  recall("localStorage", "theme") ?? (systemIsDark.matches ? "dark" : "light");

export const theme = observable("");

/** @param {string} name */
export const themeColour = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(name).trim();

theme.watch((name) => (document.documentElement.dataset.theme = name));
theme.set(preferred());
systemIsDark.addEventListener("change", () => theme.set(preferred()));

onAction("theme", () => {
  theme.set(theme.value === "dark" ? "light" : "dark");
  remember("localStorage", "theme", theme.value);
});
