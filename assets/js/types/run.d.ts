// A run as the page plays it.

/** The step of an event is there twice: at the end of one stretch, and at the start of the next. */
interface Moment {
  step: number;
  stretch: number;
}

type Frames = ReturnType<typeof import("../scenario/frames.js").framesOf>;

/** The server's answer, with the scenario that it is for. */
interface Result extends RunAnswer {
  scenario: Scenario;
  frames: Frames;
  structures: (Structure & { scenario: Scenario })[];
}

/** Arrays with a row for each frame or step, and a column for each unit. */
interface UnitArrays {
  power: Numbers;
  price: Numbers;
  level: Numbers;
}

/** MW, $/MWh, the percentage of its range, and whether it has tripped. */
interface UnitState {
  power: number;
  price: number;
  level: number;
  out: boolean;
}

/** What one link agreed in one step: the gap in $/MWh, the MW, and the delay in steps. */
type Exchange = Record<"gap" | "mapped" | "plain" | "wanted" | "flow" | "delay", number>;

/** A span of single steps. */
interface CloseUp extends Omit<CloseUpAnswer, keyof UnitArrays | "sent" | "exchanges">, UnitArrays {
  sent: Numbers;
  exchanges: Numbers[];
  stretch: number;
}

/** The run at one recorded frame. */
interface Shot {
  meanPrice: number;
  spread: number;
  unit(id: string): UnitState | undefined;
  /** From -100 to 100, positive where the source takes over power. Null while the link is down. */
  flow(id: string): number | null;
}

/** The run at one step, with what every link agreed. */
interface FullShot extends Shot {
  step: number;
  rate: number;
  /** Undefined if the link was not there, or the step was not fetched. */
  exchange(id: string, step?: number): Exchange | undefined;
  strength(flow: number): number;
  /** The units that trade over a link, each with the price that it sends. */
  ends(id: string): { id: string; sent: number }[];
}

/** The server's answer for the Grid view, unpacked. `ends` are places in the list of buses. */
interface SolvedGrid extends Omit<GridAnswer, "flows" | "prices"> {
  scenario: Scenario;
  grid: Grid;
  ends: number[][];
  flows: Numbers;
  prices: Numbers;
}

interface GridPart {
  kind: "bus" | "line";
  id: string;
}
