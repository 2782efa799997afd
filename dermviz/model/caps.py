"""How large an input may be, on the command line and on the shared page."""

from dataclasses import dataclass

from dermviz.model.errors import InputError

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Caps:
    where: str
    units: int
    links: int
    steps: int
    delay: int
    events: int
    sweep_cells: int
    file_bytes: int
    unpacked_bytes: int
    link_bytes: int
    flows_in_flight: int
    """links × (delay + 1), which sets the memory of a run."""
    work: int
    """steps × (units + links), which sets its time."""
    event_work: int
    """events × (units + links), and × curve points: each needs its own optimum and eigenvalues."""
    buses: int = 30_000
    lines: int = 60_000
    toll_entries: int = 40_000_000
    """Where lines are enforced: those with a limit × units × stretches, which sets the memory."""
    periods: int = 8_784
    day_size: int = 1_500_000
    """periods × (units + links) × stretches, which sets the memory of a day."""
    day_on_grid: int = 5_000_000
    """periods × (buses + lines), which sets the time and memory of a day's flows and prices."""
    profile_rows: int = 220_000
    """Of a series, before one day of it is chosen."""

    def check_day(self, periods: int, size: int, stretches: int = 1) -> None:
        fewer = "Use fewer, longer periods."
        self.require("the number of periods", periods, self.periods, fewer)
        what = "periods × (units + links)" + " × (steps with events + 1)" * (stretches > 1)
        self.require(what, periods * size * stretches, self.day_size, fewer)

    def check_grid(self, buses: int, lines: int, remedy: str = "Use a smaller grid.") -> None:
        self.require("the number of buses", buses, self.buses, remedy)
        self.require("the number of lines", lines, self.lines, remedy)

    def require(self, what: str, amount: int, most: int, remedy: str = "") -> None:
        """Refuse an amount above its cap."""
        if amount > most:
            raise InputError(
                f"Too large: {what} is {amount:,}, and the limit{self.where} is {most:,}. "
                f"{remedy}".strip()
            )

    def check(
        self, *, units: int, links: int, steps: int, delay: int, events: int, periods: int = 1
    ) -> None:
        size, by_day = units + links, " × periods" * (periods > 1)
        self.require("the number of units", units, self.units, "Merge or drop some.")
        self.require("the number of links", links, self.links, "Use a sparser network.")
        self.require("the number of events", events, self.events, "Remove some.")
        self.require("the delay bound", delay, self.delay, "Lower it.")
        self.require("the number of steps", steps, self.steps, "Use fewer steps or earlier events.")
        for what, amount, most, remedy in (
            (
                f"links × (delay + 1){by_day}",
                *(links * (delay + 1) * periods, self.flows_in_flight, "Lower the delay."),
            ),
            (
                f"steps × (units + links){by_day}",
                *(steps * size * periods, self.work, "Use fewer steps."),
            ),
            ("events × (units + links)", events * size, self.event_work, "Use fewer events."),
        ):
            self.require(what, amount, most, remedy)


LOCAL = Caps(
    where="",
    units=20_000,
    links=250_000,
    steps=100_000_000,
    delay=1_000,
    events=200,
    sweep_cells=10_000,
    file_bytes=50 * MEGABYTE,
    unpacked_bytes=200 * MEGABYTE,
    link_bytes=50 * MEGABYTE,
    flows_in_flight=25_000_000,
    work=200_000_000_000,
    event_work=1_500_000,
)

PAGE = Caps(
    where=" on the page",
    units=2_500,
    links=20_000,
    steps=10_000_000,
    delay=200,
    events=50,
    sweep_cells=1_000,
    file_bytes=10 * MEGABYTE,
    unpacked_bytes=30 * MEGABYTE,
    link_bytes=8 * MEGABYTE,
    flows_in_flight=500_000,
    work=20_000_000_000,
    event_work=100_000,
    buses=3_500,
    lines=6_000,
    toll_entries=2_500_000,
    periods=672,
    day_size=60_000,
    day_on_grid=350_000,
    profile_rows=60_000,
)
