// Schedules, and what dermviz/web/panels/commit.py answers.

/** What a unit does in one period. */
type State = "on" | "off" | Direction;

/** What Commit decides for one unit. */
type Choice = Pick<Unit, "on" | "direction">;

/** A round that found no schedule has none of these. */
interface Committed {
  choices: Choice[];
  cost: number;
  so_far: string;
  summary: string;
}
