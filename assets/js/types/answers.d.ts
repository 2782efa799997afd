// What the server answers. Each call is listed in dermviz/web/page.py.

/** An array as base64. */
interface Packed {
  dtype: "f4" | "i1";
  bdata: string;
}
type Numbers = Float32Array | Int8Array;

/** A trace and a layout are plotly.js's, which the page passes on with few changes. */
type Trace = Record<string, any>;
interface Figure {
  data: Trace[];
  layout: Record<string, any>;
}

/** The ranges that a lesson's charts share. */
interface Axes {
  log_steps: boolean;
}

/** A plain element, as Dash describes it. */
type Markup =
  | string
  | number
  | null
  | Markup[]
  | {
      type: string;
      props: { children?: Markup; style?: Record<string, string>; [attribute: string]: unknown };
    };

/** The parts of an answer that say where they go: by chart, by `data-slot`, and by element id. */
interface Presentable {
  figures?: Record<string, Figure>;
  slots?: Record<string, string>;
  children?: Record<string, Markup>;
}

/** One slice of a job. */
interface Slice {
  finished: boolean;
  progress: number;
}

/** Units and links are given by their places in the scenario. */
interface Structure {
  lambda_2: string;
  islands: number;
  cut_off: number[];
  weak_units: number[];
  weak_links: number[];
}

interface Playback {
  steps: number[];
  stretches: number[];
  axis_scale: number;
  largest_flow: number;
  power: Packed;
  price: Packed;
  level: Packed;
  flow: Packed;
}

/** A step and its stretch, for each frame. */
type Moments = [number, number][];

interface GridAnswer {
  places: Place[];
  moments: Moments;
  flows: Packed;
  prices: Packed;
  energy: number;
  final_prices: number[];
  /** Flow, toll and state. */
  lines: [number, number, string][];
}

interface RunAnswer extends Presentable, Slice {
  /** What the server has to do before it can run anything. */
  waiting?: string;
  /** Comes with a refusal, if the network makes sense. */
  structure?: Structure | null;
  structures: Structure[];
  period: number | null;
  log_steps: boolean;
  colours: string[];
  /** By the ids of the units that have a known fuel. */
  fuel_colours: Record<string, string>;
  overloaded: boolean;
  /** Whether the notices report waste that Commit could end. */
  wasteful: boolean;
  status: string;
  steps: number;
  price: number | null;
  step_rate: number;
  marks: Record<string, number>;
  slots: Record<string, string>;
  bounds: Record<string, string>[];
  playback: Playback;
  dispatch?: Row[];
  grid?: GridAnswer;
  day_frames?: { moments: Moments; y: Record<string, Packed> };
}

interface CloseUpAnswer extends Slice {
  first: number;
  shown: number;
  last: number;
  power: Packed;
  price: Packed;
  sent: Packed;
  level: Packed;
  exchanges: Packed[];
  ends: number[][];
  rate: number;
}

interface Lesson {
  title: string;
  paragraphs: string[];
  view: string;
  measure: string;
  axes: Axes;
  scenario: Scenario;
  pins: Pin[];
  tries: { label: string; outcome: string; scenario: Scenario }[];
}

interface PreviewColumn {
  title: string;
  field: string;
  unit: string;
  units: string[];
  factor: number;
  doubtful: boolean;
}

interface PreviewRow {
  number: number;
  cells: string[];
  used: boolean;
  doubtful: boolean;
}

interface PreviewTable {
  columns: PreviewColumn[];
  rows: PreviewRow[];
  more_rows: number;
  questions: { text: string; answers: { label: string; choices: string[] }[] }[];
  first: string;
  range: string;
}

interface ImportAnswer {
  scenario?: Scenario;
  summary: string;
  assumptions: string[];
  table?: PreviewTable;
  needs_demand?: string;
  same_units?: boolean;
  profile?: boolean;
  days?: string[];
  day?: string | null;
}

interface MapCell {
  step_rate: number;
  delay: number;
}

interface MapAnswer extends Presentable, Slice {
  axes: { rates: number[]; delays: number[] };
  cells: MapCell[];
  /** How many of the cells have had all their steps. */
  followed: number;
}

interface OutageRow extends Row {
  severity: number[];
  outage: { unit?: string; link?: string[]; line?: string };
  /** Why the row cannot be played, if it cannot. */
  obstacle?: string;
}

interface OutagesAnswer extends Slice {
  next: number;
  /** Whether every case has its row. */
  screened: boolean;
  note: string;
  rows: OutageRow[];
  line_rows: OutageRow[];
  /** The lines whose re-dispatch is still to be worked out, and more figures for those that are. */
  pending: string[];
  redispatched: Row[];
}

/** The outcomes of a search's trials so far, which the browser keeps and sends back. */
interface SearchSlice extends Slice {
  known: unknown[];
}

interface Answers {
  run: RunAnswer;
  closeup: CloseUpAnswer;
  open: { scenario: Scenario };
  lesson: Lesson;
  import: ImportAnswer;
  export: Slice & { name: string; content: string };
  reshape: { parts: Partial<Scenario>; notice?: string };
  day: { scenario: Scenario };
  savings: Presentable & Slice;
  variants: { pins: Pin[] };
  compare: Presentable & Slice;
  rival: Presentable & Slice;
  map: MapAnswer;
  fastest: Slice & { search: { best_steps: number | null; best_rate: number }; summary: string };
  tune: SearchSlice & { summary: string; changes: Partial<Scenario> };
  commit: Slice & Committed;
  remedy: SearchSlice & { text: string; changes?: Partial<Scenario> };
  event: { step?: number; steps?: Scenario["steps"]; settled?: boolean };
  outages: OutagesAnswer;
  outage: { scenario: Scenario; notice: string };
}

type CallName = keyof Answers;
type JobName = { [Name in CallName]: Answers[Name] extends Slice ? Name : never }[CallName];

/** With an `error`, the rest may be missing. A `passing` one is worth another try. */
type Answer<Name extends CallName> = Answers[Name] & { error?: string; passing?: boolean };

/** Every job is about a scenario. */
interface JobRequest {
  scenario: Scenario;
  [option: string]: unknown;
}

interface JobHandlers<Name extends JobName> {
  /** Sees every slice, in order. */
  show(answer: Answer<Name>, request: JobRequest): unknown;
  /** The request for the slice after this one. */
  next?(request: JobRequest, answer: Answer<Name>): JobRequest;
}
