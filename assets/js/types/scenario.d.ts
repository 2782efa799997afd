// A scenario as the browser holds it: `Scenario.to_data` of dermviz/model, with every position.
// While the user mends one, a number can be the text that was typed, for the server to refuse.

type Role = "generator" | "battery";
/** Across and down, on the canvas. */
type Place = number[];
/** Points of MW and $/h. */
type Curve = number[][];

/** $/MWh, for all periods or for each. */
type Tariff = number | number[];
type PriceField = "price" | "export_price";
type Direction = "either" | "supply" | "take";

interface Cost {
  gamma?: number;
  beta?: number;
  alpha?: number;
  curve?: Curve;
}

interface Unit extends Cost {
  id: string;
  position: Place;
  role?: Role;
  min?: number;
  max?: number;
  start?: number;
  bus?: string;
  available?: number[];
  ramp?: number;
  capacity?: number;
  stored?: number;
  efficiency?: number;
  name?: string;
  fuel?: string;
  co2?: number;
  price?: Tariff;
  export_price?: Tariff;
  on?: boolean | boolean[];
  direction?: Direction | Direction[];
  ramp_down?: number;
  start_cost?: number;
  min_up?: number;
  min_down?: number;
}

interface Link {
  source: string;
  target: string;
  weight?: number;
}

/** A link, or an event that may be about one. */
type Ends = Partial<Pick<Link, "source" | "target">>;

interface Bus {
  id: string;
  load?: number;
  name?: string;
  area?: string;
}

interface Line {
  id: string;
  source: string;
  target: string;
  reactance: number;
  limit?: number;
  shift?: number;
  min_angle?: number;
  max_angle?: number;
}

interface Grid {
  enforce: boolean;
  buses: Bus[];
  lines: Line[];
}

interface Day {
  hours: number;
  profile: number[];
  /** The clock time of the first period, such as "06:00". */
  start?: string;
  /** By area, what multiplies the loads of its buses in each period. */
  areas?: Record<string, number[]>;
}

/** Something of a scenario's that has a value for each period, and can be drawn. */
interface Profile {
  key: string;
  title: string;
  /** The id of the unit that it belongs to. */
  unit?: string;
  isPrice?: boolean;
  /** What its column is called in a file of profiles, which is how pasted numbers are read. */
  heading?: string;
  /** Without a heading: the value for a pasted number of MW or $/MWh. */
  fromPasted?: (number: number) => number;
  values: () => number[];
  /** The least and the most that can be drawn. */
  range: (values: number[]) => number[];
  reading: (value: number) => string;
  changed: (values: number[]) => Scenario;
}

type EventKind = "trip" | "return" | "change" | "demand" | "cut" | "restore" | "open" | "close";

/** Which of the optional fields it has depends on its kind. */
interface ScenarioEvent extends Cost {
  step: number;
  kind: EventKind;
  unit?: string;
  source?: string;
  target?: string;
  line?: string;
  value?: number;
  min?: number | null;
  max?: number | null;
}

/** A nonlinearity, with the parameters of its kind. */
interface Nonlinearity {
  kind: string;
  [parameter: string]: string | number;
}

interface Scenario {
  version: number;
  name: string;
  description?: string;
  demand: number;
  units: Unit[];
  links: Link[];
  step_rate: number | "auto";
  steps: number | "auto";
  seed: number;
  momentum: number;
  limits: { kind: string; epsilon?: number; sigma?: number };
  node_map: Nonlinearity;
  link_map: Nonlinearity;
  delay: { kind: string; max: number };
  loss: number;
  switching: number;
  time: "discrete" | "continuous";
  step_seconds?: number;
  events: ScenarioEvent[];
  grid?: Grid;
  day?: Day;
  carbon_price?: number;
}

/** A run that is kept for comparison. */
interface Pin {
  label: string;
  scenario: Scenario;
}

/** One state of the undo history. */
interface Work {
  scenario: Scenario;
  /** Each unit's place in the palette. */
  slots: number[];
  /** By a unit's slot, what it was before it became another kind of unit. */
  formerSelves: Record<number, Partial<Record<Role | "store", Unit>>>;
  pins: Pin[];
  lesson: string | null;
  /** The example's name, while it is unedited. */
  preset: string | null;
  /** Marks what a closed lesson left. */
  borrowed: boolean;
  /** A new one makes the canvas fit itself. It is 0 until something is opened. */
  origin: number;
  /** A new one is a page for the Back button. */
  visit: number;
}

/** What a share link holds. Only the scenario and the pins are checked when it is decoded. */
interface Shared {
  scenario: Scenario;
  pins?: Pin[];
  lesson?: string | null;
  preset?: string | null;
  borrowed?: boolean;
  slots?: number[];
  view?: string;
  [option: string]: unknown;
}
