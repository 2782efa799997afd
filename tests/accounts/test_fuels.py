import pytest

from dermviz.accounts.fuels import fuel_of
from dermviz.model.units import Unit


@pytest.mark.parametrize(
    ("fields", "fuel"),
    [
        ({"fuel": "offwind-ac"}, "wind"),
        ({"fuel": "NG", "name": "Solar street"}, "gas"),
        ({"fuel": "Pumped hydro"}, "storage"),
        ({"fuel": "Sync_Cond"}, "Sync_Cond"),
        ({"name": "314_PV_1"}, "solar"),
        ({"name": "Gas and coal"}, "fuel not given"),
        ({"name": "Windsor"}, "fuel not given"),
        ({"name": "Wind store", "role": "battery"}, "storage"),
        ({"price": 5, "min": -1}, "grid"),
        ({"price": 5, "min": 0}, "fuel not given"),
        ({"available": [1], "max": 1}, "varying supply"),
    ],
)
def test_a_fuel_is_told_from_its_word_or_else_from_the_unit(fields, fuel):
    assert fuel_of(Unit(id="G1", **fields)) == fuel
