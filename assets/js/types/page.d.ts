// The page, and what other scripts put on it.

/** `_config` in dermviz/web/page.py. */
interface Config {
  blank: Scenario;
  defaultPreset: string;
  maps: Record<string, Nonlinearity>;
  meanings: Record<string, string>;
  palette: string[];
  ownColoursUpTo: number;
  stateColours: Record<string, string>;
  chartColours: Record<string, string>;
  unitHover: string;
  logOrigin: number;
  mostPins: number;
  mostUnits: number;
  mostLinks: number;
  mostLines: number;
  mostBuses: number;
  mostPeriods: number;
  mostEvents: number;
  fileBytes: number;
  linkBytes: number;
}

/** `First` is what it holds until it is first set. */
interface Observable<Value, First = never> {
  readonly value: Value | First;
  set(next: Value): void;
  watch(watcher: (now: Value, before: Value | First) => void): void;
}

interface Point {
  x: number;
  y: number;
}

/** The element that a selector finds: "input#period" is an input, and "#period" any element. */
type Selected<Selector extends string> = Selector extends `${string} ${infer Last}`
  ? Selected<Last>
  : Tagged<Before<Before<Before<Selector, "#">, ".">, "[">>;
type Before<Text, Sign extends string> = Text extends `${infer Head}${Sign}${string}` ? Head : Text;
type Tagged<Name> = Name extends keyof HTMLElementTagNameMap
  ? HTMLElementTagNameMap[Name]
  : HTMLElement;

/** The colours of a chart's text and of what is behind it. */
interface Inks {
  ink: string;
  paper: string;
}

type Field = HTMLInputElement | HTMLSelectElement;
/** A number as it was typed: absent for no text, and the text itself if it is no number. */
type Typed = number | string | undefined;

/** A table's row, by the field of each column. */
type Row = Record<string, any>;
type Table = import("ag-grid-community").GridApi;
type CellEdit = import("ag-grid-community").CellEditRequestEvent;
type GraphNode = import("cytoscape").NodeSingular;
type GraphTap = import("cytoscape").EventObject;

/** The element that plotly.js draws in. */
interface Plot extends HTMLElement {
  layout: Figure["layout"];
  _fullLayout?: Figure["layout"];
  on(event: string, listener: (details: { points: PlotPoint[] }) => void): void;
}

interface PlotPoint extends Point {
  data: Trace;
  pointIndex: number;
}

interface HTMLElementEventMap {
  /** A click on a chart's data. */
  point: CustomEvent<PlotPoint>;
}

/** Keys, the pointer and the focus are only ever on elements. */
interface UIEvent {
  readonly target: HTMLElement;
}

interface Document {
  readonly activeElement: HTMLElement;
}

interface Window {
  Plotly: {
    react(plot: Plot, data: Trace[], layout: object, options: object): void;
    toImage(figure: Figure, options: object): Promise<string>;
  };
  React: { createElement(tag: string, attributes: object): unknown };
  dash_clientside: { set_props(id: string, props: object): void };
  dash_ag_grid: { getApi(id: string): Table };
  dermviz: { Input(props: { attributes: object }): unknown };
  dashAgGridFunctions: Record<string, (...values: any[]) => unknown>;
}
