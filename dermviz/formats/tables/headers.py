"""The many spellings of a column's header."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from dermviz.formats.tables.sheet import Row, Sheet

_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*(?:\([^()]*\)[^()\[\]{}]*)?)[)\]}]")
_TRAILING_UNIT = re.compile(
    r"(?:[ _,/]+(?:in[ _])?|(?<=min)|(?<=max))"
    r"((?:[$€£%]|eur|usd|gbp|[kmg]w|p\.?u\b|m?m?btu|[kmg]j|per[ _]).*)"
)
_LONGEST = 80
_ROWS_SEARCHED = 60


@lru_cache(maxsize=1024)
def parts(header: str) -> tuple[str, str]:
    """The bare word and the unit of measure: "P_max (kW)" gives ("pmax", "kw")."""
    text = unicodedata.normalize("NFKC", header).casefold().strip()
    text = re.sub(r"[_^]\{\\?(\w+)\}", r"\1", re.sub(r"^\$([^$]+)\$", r"\1", text))
    measure = ""
    if found := _BRACKETED.search(text) or _TRAILING_UNIT.search(text):
        measure, text = found[1].strip(), text[: found.start()] + text[found.end() :]
    return re.sub(r"[\W_]", "", text), measure


class Headers:
    """Spellings by field. Where two columns could be one field, an earlier tier (after /) wins."""

    def __init__(self, **spellings: str) -> None:
        self._known = {
            word: (field, tier)
            for field, tiers in spellings.items()
            for tier, words in enumerate(tiers.split("/"))
            for word in words.split()
        }

    def _match(self, cell: Any) -> tuple[str, int] | None:
        if isinstance(cell, str) and 0 < len(cell) <= _LONGEST:
            return self._known.get(parts(cell)[0])
        return None

    def fields(self, cells: Iterable[Any]) -> dict[str, list[int]]:
        """For each field, the columns that fit it best."""
        best: dict[str, tuple[int, list[int]]] = {}
        for column, cell in enumerate(cells):
            if match := self._match(cell):
                field, tier = match
                if field not in best or tier < best[field][0]:
                    best[field] = (tier, [])
                if tier == best[field][0]:
                    best[field][1].append(column)
        return {field: columns for field, (_, columns) in best.items()}

    def first(self, cells: Iterable[Any]) -> dict[str, int]:
        """For each field, the first of those."""
        return {field: columns[0] for field, columns in self.fields(cells).items()}

    def find(self, sheet: Sheet, *required: str) -> Row | None:
        """The first row near the top that has all the required fields."""
        rows = sheet.rows[:_ROWS_SEARCHED]
        return next((row for row in rows if self.fields(row.cells).keys() >= {*required}), None)

    def best(self, sheet: Sheet) -> Row | None:
        """The row near the top with the most fields."""
        rows = sheet.rows[:_ROWS_SEARCHED]
        return max(rows, key=lambda row: len(self.fields(row.cells)), default=None)


def _limit(short: str, long: str, side: str) -> str:
    nouns = (
        "",
        "p",
        "pg",
        "pgen",
        "z",
        "power",
        "output",
        "generation",
        "gen",
        "mw",
        "kw",
        "limit",
    )
    words = (f"{w}{noun} {noun}{w} {noun}i{w} {noun}{w}i" for w in (short, long) for noun in nouns)
    return f"{' '.join(words)} {side} {side}limit {side}bound {short}capacity {long}capacity"


def _coefficient(*words: str) -> str:
    forms = ("{}", "{}i", "{}cost", "cost{}", "{}term", "{}coef", "{}coeff", "{}coefficient")
    more = ("coef{}", "coeff{}", "coefficient{}", "{}costcoefficient")
    return " ".join(form.format(word) for word in words for form in forms + more)


def _minimum_time(*states: str) -> str:
    ends = ("", "time", "timeh", "timehr", "h", "hours")
    return " ".join(
        f"{m}{state}{end}" for m in ("min", "minimum") for state in states for end in ends
    )


UNIT_HEADERS = Headers(
    id="id unitid genid generatorid / name unitname genname generatorname plantname label"
    " / unit units generator gen plant station asset resource node der"
    " / no nr number unitno unitnumber genno generatorno index i",
    role="role / type kind unittype",
    status="status inservice online active enabled",
    gamma=_coefficient("gamma", "γ", "c2", "a2", "cp2", "quadratic", "quad")
    + " marginalcostquadratic",
    beta=_coefficient("beta", "β", "c1", "a1", "cp1", "linear")
    + " / marginalcost variablecost mc srmc / cost price / bid offer bidprice offerprice",
    alpha=_coefficient("alpha", "α", "c0", "a0", "cp0", "constant", "const", "noload")
    + " / fixedcost",
    a=_coefficient("a"),
    b=_coefficient("b"),
    c=_coefficient("c"),
    cubic=_coefficient("c3", "a3", "cubic"),
    curve="curve costcurve curvepoints / costfunction costequation costcurveequation"
    " / heatcurve heatratecurve heatrateequation heatinputcurve inputoutputcurve",
    min=_limit("min", "minimum", "lower") + " minstable minload minimumload lowlimit ecomin",
    max=_limit("max", "maximum", "upper")
    + " highlimit ecomax / capacity rating ratedpower pnom installedcapacity / size",
    start="start startpower pstart initial initialpower initialoutput pinit p0 z0",
    x="canvasx",
    y="canvasy",
)
MORE_HEADERS = Headers(
    heat_rate="heatrate heatrateavg avgheatrate averageheatrate fullloadheatrate netheatrate hr",
    fuel_price="fuelprice / fuelcost",
    variable_cost="vom varom varomcost variableom variableomcost vomcost omcost",
    bus="bus busid busname busno busnumber",
    ramp="ramp ramprate / ramplimit ramplimitup rampup rampuprate ramprateup",
    ramp_down="rampdown rampdownrate rampratedown ramplimitdown",
    fuel="fuel fueltype primaryfuel carrier energysource / technology",
    co2="co2 co2rate co2intensity co2factor co2emissions emissions emissionrate emissionfactor"
    " carbonintensity",
    buy_price="buyprice buyingprice importprice purchaseprice",
    sell_price="sellprice sellingprice exportprice feedinprice feedintariff exporttariff",
    start_cost="startcost startupcost startup / hotstartcost",
    min_up=_minimum_time("up", "run", "on") + " mut",
    min_down=_minimum_time("down", "off") + " mdt",
    capacity="energy energycapacity storagecapacity storage enom emax",
    stored="stored initialenergy stateofchargeinitial",
    efficiency="efficiency",
)
LINK_HEADERS = Headers(
    source="source from src start node1 unit1 nodea unita fromunit fromnode fromid sourceid end1 u"
    " frombus fbus bus0 von",
    target="target to dst dest destination end node2 unit2 nodeb unitb tounit tonode toid targetid"
    " end2 v tobus tbus bus2 nach / bus1",
    weight="weight w weights linkweight gewicht",
)
BUS_HEADERS = Headers(
    id="id bus busid busi busno busnumber / busname name node",
    load="load pd demand pload mwload loadmw activeload pdemand",
    voltage="basekv kv vnom vn nominalvoltage ratedvoltage",
)
LINE_HEADERS = Headers(
    id="id uid line lineid branch / name",
    reactance="reactance x xpu brx linex",
    susceptance="susceptance",
    limit="limit rating ratea snom contrating normalrating thermallimit flowlimit linelimit"
    " / capacity rate maxflow pmax smax fmax imax ampacity",
    status="status brstatus inservice active",
    ratio="ratio tap tapratio trratio turnsratio",
    shift="shift phaseshift shiftdegree / angle",
    min_angle="angmin minangle",
    max_angle="angmax maxangle",
    voltage="basekv kv vnom vn voltage",
)
TRUTHS = dict.fromkeys(("yes", "true", "1"), True) | dict.fromkeys(("no", "false", "0"), False)
COSTS = ("gamma", "beta", "alpha", "a", "b", "c")
POWERS = ("min", "max", "start")
