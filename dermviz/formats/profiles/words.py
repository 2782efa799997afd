"""What the words in a profile's headers say that a column holds."""

import re
import unicodedata
from functools import lru_cache

from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import measure_in


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(words.split())})\b")


_OF_TIME = (
    "time|date|stamp|snapshots?|(?:uhr)?zeit|datum|mtu|hours?|hr|interval|period|stunde|heures?"
    "|hora|fecha|year|month|day|dt|minutes?|step|start|end(?:ing)?|from|begin(?:ning)?"
)
_BESIDE_TIME = (
    "utc|gmt|ces?t|[ecmp][pds]t|local|of|at|to|von|bis|number|num|no|id|settlement|trading|opr"
    "|delivery|data|operating|half|punkt|dk"
)
_TIME = re.compile(
    rf"(?:{_BESIDE_TIME}){{0,2}}(?:{_OF_TIME})(?:{_OF_TIME}|{_BESIDE_TIME}){{0,5}}"
    "|min|he|hb|h|t|to|sp|index|jahr|monat|tag"
)
_LOADS = (
    r"\w*(?:load|demand|consumption|verbrauch|netzlast|lastgang)s? last usage consommation "
    "consumo demanda carga charge pd nd profile"
)
_NEUTRAL = (
    "total system actual current gesamt metered measured realised realized real time rt national "
    r"gross electric\w* energy power grid value in [kmg]wh? realisierter?"
)
LOAD, TOTAL = _any_word(_LOADS), _any_word(r"total\w* system gesamt\w* sum\w* all rto")
FORECAST = _any_word(r"\w*forecast\w* \w*prognose\w* prevision prevista ahead da fcst df predicted")
PRICE = _any_word(
    r"\w*price\w* \w*preis\w* prix precio \w*tarif\w* \w*vergutung costs? "
    "lb?mp rrp spot rate currency"
)
SELLING = _any_word(
    r"export\w* sell\w* sales? feed.?in fit seg buy.?back injection "
    r"einspeis\w* \w*vergutung vente venta"
)
BUYING = _any_word(r"import\w* buy\w* purchas\w* \w*bezug\w* achat compra \w*tarif\w* retail tou")
_TRADE = _any_word("buy buying sell selling")
ZONE = _any_word("zones? areas? regions? bus node substation feeder")
_OTHER_SERIES = (
    r"sola\w+ \w*pv photovolt\w+ wind\w* o(?:n|ff)shore eoli\w+ hydro\w* nuclear coal "
    r"generation production \w*erzeugung temperature"
)
OTHER_SERIES = _any_word(_OTHER_SERIES)
_NO_LOAD = _any_word(
    rf"{_OTHER_SERIES} sun ghi gen output exports? interchange flow temp frequency voltage "
    r"reactive co2 emissions? irradiance humidity residual\w* response shed\w* capacity avail\w* "
    "reading register cumulative id ptid ng ti"
)
_OTHER_MEASURE = re.compile(r"k?[av]|amps?|[km]?varh?|hz|therms?|ccf|[kmg]j|m*btu|°.|.*m[23]")
_ONLY_NEUTRAL = _any_word(f"{_NEUTRAL} {_LOADS}")
END = _any_word(r"\w*(?:ending|end) ende bis to he fin")
START = _any_word(r"\w*start\w* \w*begin\w* von from hb")
UTC = re.compile("utc|gmt")


@lru_cache(maxsize=1024)
def words(title: str) -> str:
    """In lower case, without accents, and with spaces between: "HourEnding" is "hour ending"."""
    spaced = re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", title[:200])
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced)).casefold()
    return re.sub(r"[\W_]+", " ", plain).strip()


def is_time(title: str) -> bool:
    return bool(_TIME.fullmatch(parts(title[:80])[0]))


def is_price(title: str) -> bool:
    measure = measure_in(title)
    return measure == "$" or (
        not measure and any(each.search(words(title)) for each in (PRICE, _TRADE))
    )


def is_no_load(title: str) -> bool:
    """Whether it names another quantity, such as solar output or a current."""
    found = _NO_LOAD.search(words(title)) or _OTHER_MEASURE.fullmatch(parts(title[:200])[1])
    return bool(found)


def is_plain_load(title: str) -> bool:
    """ "Actual total load (MW)" is one. "Load forecast" and "South coast demand" are not."""
    return bool(LOAD.search(words(title))) and not _ONLY_NEUTRAL.sub("", words(title)).strip()
