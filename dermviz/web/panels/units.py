"""The editable table of units, which `assets/js/panels/units_table.js` fills."""

from typing import Any

from dermviz.web.widgets import checkbox, column, grid, sheet, typed_column, unit_column

_NUMBERS = {
    "gamma": ("γ ($/MW²h)", 82),
    "beta": ("β ($/MWh)", 84),
    "alpha": ("α ($/h)", 68),
    "min": ("Min (MW)", 68),
    "max": ("Max (MW)", 68),
    "start": ("Start (MW)", 68),
    "ramp": ("Ramp (MW/h)", 70),
    "capacity": ("Capacity (MWh)", 76),
    "stored": ("Stored (MWh)", 70),
    "efficiency": ("Efficiency", 84),
}
_OF_OPERATION = {
    "co2": ("CO₂ (t/MWh)", 76),
    "ramp_down": ("Ramp down (MW/h)", 96),
    "start_cost": ("Start cost ($)", 76),
    "min_up": ("Min up (h)", 68),
    "min_down": ("Min down (h)", 84),
}


def layout() -> list[Any]:
    roles = {
        "cellEditor": "agSelectCellEditor",
        "cellEditorParams": {"values": ["generator", "battery"]},
    }
    columns = [
        unit_column(),
        column("name", "Name", 110),
        column("role", "Role", 84, **roles),
        column("tariff", "Tariff ($/MWh)", 150, editable=False, tooltipField="tariff"),
        *(typed_column(field, *heading) for field, heading in _NUMBERS.items()),
        column("bus", "Bus", 70),
        column("fuel", "Fuel", 76),
        *(typed_column(field, *heading) for field, heading in _OF_OPERATION.items()),
        column("curve", "Curve (MW $/h; …)", 240, wrapText=True, autoHeight=True),
    ]
    table = grid(
        "units",
        [{"editable": True} | each for each in columns],
        readOnlyEdit=True,
        stopEditingWhenCellsLoseFocus=True,
        getRowId={"function": "params.data.row"},
        rowSelection={"mode": "singleRow", "checkboxes": False},
    )
    note = (
        "A unit costs γ·MW² + β·MW + α per hour. Type in a cell, or click one and paste a "
        "block from a spreadsheet. A battery's power is what it absorbs, so its β is negative, "
        "unless it has a capacity in a day. To change a tariff, select its unit."
    )
    return [sheet("units", "Units", table, note, checkbox("empty columns", id="empty-columns"))]
