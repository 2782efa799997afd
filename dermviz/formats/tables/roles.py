"""Which rows are in service, and which are batteries, from the words that people use."""

from dermviz.formats.fleet.layout import UnitTable
from dermviz.formats.network import loosely
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.sheet import Row
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted

_BATTERY_WORDS = ("batter", "storage", "bess")
_BATTERY_CODES = ("b", "bat", "batt", "ess", "-1", "-1.0")
_GENERATOR_CODES = ("", "g", "gen", "generator", "1", "+1", "1.0")
OFF = ("0", "0.0", "false", "no", "n", "off", "out", "offline", "out of service", "retired")
ON = ("", "1", "1.0", "true", "yes", "y", "on", "in", "online", "in service", "active", "ok")


def in_service(table: UnitTable, rows: list[Row], notes: list[str]) -> list[Row]:
    if not rows:
        raise InputError(f"{table.sheet.place(table.rows[0])} holds totals, not a unit. Add units.")
    status = {row.number: loosely(table.sheet.name(table.cell(row, "status"))) for row in rows}
    if off := [row for row in rows if status[row.number] in OFF]:
        names = (table.cell(row, "id") or f"row {row.number}" for row in off)
        notes.append(f"Left out as out of service: {listed(names)}.")
        if len(off) == len(rows):
            raise InputError(
                f"{table.place(off[0], 'status')}: no unit is in service. Set one to 1."
            )
    if unknown := sorted(set(status.values()) - {*ON, *OFF}):
        notes.append(
            f"Units with the status {listed(unknown)} count as in service; 0 leaves one out."
        )
    return [row for row in rows if status[row.number] not in OFF]


def roles(table: UnitTable, rows: list[Row], notes: list[str]) -> list[str]:
    words = [loosely(table.sheet.name(table.cell(row, "role"))) for row in rows]
    batteries = {word for word in words if any(stem in word for stem in _BATTERY_WORDS)}
    others = [w for w in words if w not in batteries and w not in _BATTERY_CODES + _GENERATOR_CODES]
    # A column called type may name a fuel, or a class such as A or B; one called role may not.
    if others and parts(table.headers["role"])[0] == "role":
        place = table.place(rows[words.index(others[0])], "role")
        raise InputError(f"{place}: {quoted(others[0])} is not a role. Use generator or battery.")
    batteries |= {*_BATTERY_CODES} - ({"b"} if others else set())
    if fuels := sorted({*words} - batteries - {*_GENERATOR_CODES}):
        notes.append(f"Units of type {listed(fuels)} are generators. Write battery for a battery.")
    return ["battery" if word in batteries else "generator" for word in words]
