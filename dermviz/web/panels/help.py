"""The sentence that says what the page shows, and the help behind it."""

from typing import Any

from dash import html

from dermviz.web.widgets import aria, button, data, row

_PAPER = "Distributed Energy Resource Management"
_FULL_TITLE = (
    f"{_PAPER}: All-Time Resource-Demand Feasibility, Delay-Tolerance, Nonlinearity, and Beyond"
)
_TOPICS = {
    "What you see": (
        "Each circle is a generator and each square a battery, filled to its power in MW. "
        "Above it is its price: what one more MW from it would cost. In every step, linked "
        "units compare prices and the cheaper one takes over a little power. When all prices "
        "agree, no cheaper way to meet the demand exists."
    ),
    "Watch it work": (
        "Play the run, or take single steps with the arrows beside Play. A blue ring means cheap "
        "and an orange one dear. With a delay, exchanges travel along their links as dots, and "
        "lost ones drop off. Select a link to see its arithmetic."
    ),
    "Change it": (
        "Every change runs again at once. Double-click the canvas to add a unit, drag its + to "
        "link it, and click it to edit its cost and limits. Right-click, or press and hold, to "
        "trip a unit or cut a link. Tune chooses fast settings for you."
    ),
    "The verdict": (
        "Converged: prices agree at the least cost. Unfinished: not yet. Stalled: stuck short "
        "of it. Oscillating: swinging for ever. Diverged: running away. Where a run does not "
        "converge, a change is offered once it has been tried."
    ),
    "Your own grid": (
        "Drop a MATPOWER case or a table of units on the page; Export has templates. The address "
        "always holds your whole scenario, so Copy link shares it. If a lesson, an example or a "
        "file replaces your work, a button at the top brings it back."
    ),
    "Lines and links": (
        "Links carry messages, and lines carry power. With a grid, the Grid tab shows each line's "
        "flow and each bus's price. The run keeps to the lines' limits only if you ask it to."
    ),
    "A whole day": (
        "Plan a whole day, and the units agree on a schedule: with sun and wind, ramps, and "
        "batteries that fill and empty. Drop your own load profile on the page."
    ),
    "In front of a class": (
        "The button with four corners makes the canvas, a chart or a table fill the window, with "
        "the main sliders and playback at hand. Esc ends it."
    ),
}


def introduction() -> html.P:
    return html.P(
        [
            "Generators and batteries share a demand by comparing prices with their neighbours, "
            "with nobody in charge. ",
            html.Span(
                ["From Doostmohammadian's paper ", html.Cite(_PAPER, title=_FULL_TITLE), ". "]
            ),
            html.A("Help", href="#help", **data(action="help")),
            html.Span(id="control-help", role="status"),
        ],
        id="introduction",
    )


def layout() -> html.Dialog:
    close = button("✕", "close-help", "Close (Esc)", "quiet", **aria(label="Close the help"))
    topics = [part for title, text in _TOPICS.items() for part in (html.H3(title), html.P(text))]
    credit: list[Any] = ["The algorithm is from M. Doostmohammadian, ", html.Cite(_FULL_TITLE), "."]
    return html.Dialog(
        [
            row(html.H2("Help"), html.Span(className="gap"), close),
            *topics,
            html.P(credit, className="hint"),
        ],
        id="help",
        **aria(label="Help"),
    )
