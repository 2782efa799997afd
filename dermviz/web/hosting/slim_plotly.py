"""plotly.js with only the kinds of chart that the page draws.

The plotly package ships one bundle, which sets up 47 kinds when it loads. Its modules are made when
they are first needed, so those that nothing needs any more can be left out. That leaves a
quarter of the bytes; `docs/deploying.md` compares it with the official bundles.
"""

import re
from importlib.resources import files

# Any other release is served whole: how its bundle is put together has not been checked.
_CHECKED = "plotly.js v4.1.1\n"
# Scatter is part of the core, and this is the place of the heat map among the rest.
_HEATMAP = 2
_KINDS = re.compile(r"\.register\(\[((?:[\w$]+\(\),){40,}[\w$]+\(\))\]\)")
_MODULE = re.compile(r"(?=var [\w$]+=W\()")
# A part is needed through its own name, or through that of an ES module which follows it.
_NAMES = re.compile(r"(?<![\w$])([\w$]+)=(?:W\(|Ea\(\()")
_NEEDS = re.compile(r"(?<![\w$])([\w$]+)\(\)")


def slim_plotly() -> bytes:
    whole = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    if _CHECKED not in whole[:100] or not (kinds := _KINDS.search(whole)):
        return whole.encode()
    fewer = whole[: kinds.start(1)] + kinds[1].split(",")[_HEATMAP] + whole[kinds.end(1) :]
    first, *parts = _MODULE.split(fewer)
    homes = {name: number for number, part in enumerate(parts) for name in _NAMES.findall(part)}
    needed, unread = set[int](), {len(parts) - 1}
    while unread:
        needed.add(number := unread.pop())
        unread |= {homes[name] for name in _NEEDS.findall(parts[number]) if name in homes} - needed
    return "".join([first, *(parts[number] for number in sorted(needed))]).encode()
