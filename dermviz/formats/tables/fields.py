"""Every field that a table's column can hold: its title, its headers and its units of measure."""

from typing import NamedTuple

from dermviz.formats.tables.headers import Headers


class Field(NamedTuple):
    title: str
    """As the preview offers it. Empty for one that cannot be chosen."""
    words: str = ""
    """Its headers, as for `Headers`."""
    units: tuple[str, ...] = ()
    """The usual one first."""


def _each(forms: str, *words: str) -> str:
    """Each word in each of the forms, in which it stands for the *."""
    return " ".join(forms.replace("*", word) for word in words)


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
    forms = " ".join(f"*{noun} {noun}* {noun}i* {noun}*i" for noun in nouns)
    return f"{_each(f'{forms} *capacity', short, long)} {side} {side}limit {side}bound"


def _term(*words: str) -> str:
    forms = "* *i *cost cost* *term *coef *coeff *coefficient coef* coeff* coefficient*"
    return _each(f"{forms} *costcoefficient", *words)


def _minimum_time(*states: str) -> str:
    return _each(_each("* *time *timeh *timehr *h *hours", "min*", "minimum*"), *states)


_POWER, _ENERGY, _SHARE = ("MW", "kW", "GW"), ("MWh", "kWh", "GWh"), ("p.u.", "%")
_PRICE, _RAMP = ("$/MWh", "$/kWh", "ct/kWh"), ("MW/h", "MW/min", "%/min", "%/h")
_SERIES, _ANGLE = (*_POWER, "MWh", "kWh", "%", "p.u."), ("deg", "rad")
_VOLTAGE = Field("Voltage (kV)", "basekv kv vnom vn nominalvoltage ratedvoltage", ("kV", "V"))

# These tell a table of units from any other.
_OF_EVERY_FLEET = {
    "id": Field(
        "Name",
        "id unitid genid generatorid / name unitname genname generatorname plantname label"
        " / unit units generator gen plant station asset resource node der"
        " / no nr number unitno unitnumber genno generatorno index i",
    ),
    "role": Field("Role", "role / type kind unittype"),
    "status": Field("In service", "status inservice online active enabled"),
    "min": Field(
        "Min",
        _limit("min", "minimum", "lower") + " minstable minload minimumload lowlimit ecomin",
        _POWER,
    ),
    "max": Field(
        "Max",
        _limit("max", "maximum", "upper")
        + " highlimit ecomax / capacity rating ratedpower pnom installedcapacity / size",
        _POWER,
    ),
    "gamma": Field(
        "Quadratic cost γ",
        _term("gamma", "γ", "c2", "a2", "cp2", "quadratic", "quad") + " marginalcostquadratic",
        ("$/MW²h", "$/kW²h"),
    ),
    "beta": Field(
        "Linear cost β",
        _term("beta", "β", "c1", "a1", "cp1", "linear")
        + " / marginalcost variablecost mc srmc / cost price / bid offer bidprice offerprice",
        _PRICE,
    ),
    "alpha": Field(
        "Constant cost α",
        _term("alpha", "α", "c0", "a0", "cp0", "constant", "const", "noload") + " / fixedcost",
        ("$/h", "k$/h"),
    ),
    **{letter: Field("", _term(letter)) for letter in "abc"},
    "cubic": Field("", _term("c3", "a3", "cubic")),
    "curve": Field(
        "Cost curve or formula",
        "curve costcurve curvepoints / costfunction costequation costcurveequation"
        " / heatcurve heatratecurve heatrateequation heatinputcurve inputoutputcurve",
    ),
    "start": Field(
        "Start", "start startpower pstart initial initialpower initialoutput pinit p0 z0", _POWER
    ),
    "x": Field("Canvas x", "canvasx"),
    "y": Field("Canvas y", "canvasy"),
}
_OF_SOME_FLEETS = {
    "min_share": Field("Min, as a share of max", units=_SHARE),
    "max_share": Field("Usable share of max", units=_SHARE),
    "heat_rate": Field(
        "Heat rate",
        "heatrate heatrateavg avgheatrate averageheatrate fullloadheatrate netheatrate hr",
        ("MMBtu/MWh", "Btu/kWh", "kJ/kWh", "GJ/MWh", "kcal/kWh"),
    ),
    "fuel_efficiency": Field("Fuel efficiency", units=_SHARE),
    "fuel_price": Field("Fuel price", "fuelprice / fuelcost", ("$/MMBtu", "$/GJ", "$/MWh")),
    "variable_cost": Field(
        "Variable cost", _each("* *cost", "vom", "varom", "variableom") + " omcost", _PRICE
    ),
    "buy_price": Field("Buying price", "buyprice buyingprice importprice purchaseprice", _PRICE),
    "sell_price": Field(
        "Selling price", _each("*price *tariff", "sell", "selling", "export", "feedin"), _PRICE
    ),
    "display_name": Field("Name to show"),
    "fuel": Field("Fuel", "fuel fueltype primaryfuel carrier energysource / technology"),
    "co2": Field(
        "CO₂",
        _each("* *s *rate *intensity *factor", "co2", "emission", "co2emission", "carbon"),
        ("t/MWh", "kg/MWh", "g/kWh", "lb/MWh"),
    ),
    "start_cost": Field(
        "Start-up cost", "startcost startupcost startup / hotstartcost", ("$", "k$", "$/MW")
    ),
    "min_up": Field("Minimum time on", _minimum_time("up", "run", "on") + " mut", ("h", "min")),
    "min_down": Field("Minimum time off", _minimum_time("down", "off") + " mdt", ("h", "min")),
    "bus": Field("Bus", "bus busid busname busno busnumber"),
    "ramp": Field(
        "Ramp", "ramp ramprate / ramplimit ramplimitup rampup rampuprate ramprateup", _RAMP
    ),
    "ramp_down": Field("Ramp down", "rampdown rampdownrate rampratedown ramplimitdown", _RAMP),
    "capacity": Field(
        "Battery's capacity", "energy energycapacity storagecapacity storage enom emax", _ENERGY
    ),
    "stored": Field("Stored energy", "stored initialenergy stateofchargeinitial", _ENERGY),
    "efficiency": Field("Battery's efficiency", "efficiency", _SHARE),
}
KINDS: dict[str, dict[str, Field]] = {
    "units": {k: field for k, field in (_OF_EVERY_FLEET | _OF_SOME_FLEETS).items() if field.title},
    # A profile's headers are phrases, which `profiles.words` takes apart.
    "profile": {
        "time": Field("Date or time"),
        "time_end": Field("End of period"),
        "load": Field("Load", units=_SERIES),
        "available": Field("Availability", units=_SERIES),
        "price": Field("Buying price", units=_PRICE),
        "export_price": Field("Selling price", units=_PRICE),
    },
    "links": {
        "source": Field(
            "From",
            "source from src start node1 unit1 nodea unita fromunit fromnode fromid sourceid end1 u"
            " frombus fbus bus0 von",
        ),
        "target": Field(
            "To",
            "target to dst dest destination end node2 unit2 nodeb unitb tounit tonode toid targetid"
            " end2 v tobus tbus bus2 nach / bus1",
        ),
        "weight": Field("Weight", "weight w weights linkweight gewicht"),
    },
    "lines": {
        "id": Field("Name", "id uid line lineid branch / name"),
        "source": Field("From bus"),
        "target": Field("To bus"),
        "reactance": Field("Reactance", "reactance x xpu brx linex", ("p.u.", "%", "ohm")),
        "susceptance": Field("Susceptance, 1/x", "susceptance", ("p.u.",)),
        "limit": Field(
            "Rating",
            "limit rating ratea snom contrating normalrating thermallimit flowlimit linelimit"
            " / capacity rate maxflow pmax smax fmax imax ampacity",
            (*_POWER, "p.u.", "A", "kA"),
        ),
        "status": Field("In service", "status brstatus inservice active"),
        "ratio": Field("Tap ratio", "ratio tap tapratio trratio turnsratio"),
        "shift": Field("Phase shift", "shift phaseshift shiftdegree / angle", _ANGLE),
        "min_angle": Field("Least angle", "angmin minangle", _ANGLE),
        "max_angle": Field("Greatest angle", "angmax maxangle", _ANGLE),
        "voltage": _VOLTAGE._replace(words=f"{_VOLTAGE.words} voltage"),
    },
    "buses": {
        "id": Field("Name", "id bus busid busi busno busnumber / busname name node"),
        "load": Field(
            "Load", "load pd demand pload mwload loadmw activeload pdemand", (*_POWER, "p.u.")
        ),
        "voltage": _VOLTAGE,
    },
}
"""What a table can be taken for, each with its fields. A choice that names no table is for the
first kind that has its field."""
FIELDS, SERIES = KINDS["units"], KINDS["profile"]
COSTS, POWERS = ("gamma", "beta", "alpha", "a", "b", "c"), ("min", "max", "start")
PRICES = ("price", "export_price")
LETTERS = {"a": "gamma", "b": "beta", "c": "alpha"}
"""The terms that these stand for unless the table shows otherwise."""


def _headers(fields: dict[str, Field]) -> Headers:
    return Headers(**{name: field.words for name, field in fields.items()})


UNIT_HEADERS, MORE_HEADERS = _headers(_OF_EVERY_FLEET), _headers(_OF_SOME_FLEETS)
LINK_HEADERS, LINE_HEADERS, BUS_HEADERS = (_headers(KINDS[k]) for k in ("links", "lines", "buses"))
