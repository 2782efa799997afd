// Each module wires its own part of the page. Data flows one way:
// gesture → scenario store → server → result → charts and canvas.

import "./canvas/arithmetic.js";
import "./canvas/context_menu.js";
import "./canvas/facts.js";
import "./canvas/finding.js";
import "./canvas/gestures.js";
import "./canvas/keyboard.js";
import "./canvas/linking.js";
import "./canvas/overlay.js";
import "./canvas/player.js";
import "./core/touch_sliders.js";
import "./panels/batteries.js";
import "./panels/bounds.js";
import "./panels/commit.js";
import "./panels/compare.js";
import "./panels/controls.js";
import "./panels/day.js";
import "./panels/dispatch.js";
import "./panels/events.js";
import "./panels/exports.js";
import "./panels/grid.js";
import "./panels/header.js";
import "./panels/help.js";
import "./panels/imports.js";
import "./panels/inspector.js";
import "./panels/kept_work.js";
import "./panels/lessons.js";
import "./panels/menus.js";
import "./panels/outages.js";
import "./panels/pictures.js";
import "./panels/profile.js";
import "./panels/remedy.js";
import "./panels/shapes.js";
import "./panels/stability.js";
import "./panels/step_rate.js";
import "./panels/tune.js";
import "./panels/units_table.js";
import "./panels/verdict.js";
import { openAddress } from "./panels/address.js";

openAddress();
