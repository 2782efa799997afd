"""The networks of other Python tools, as scenarios. Neither tool is imported until it is needed."""

from typing import Any, Protocol

from dermviz.formats.draft import Draft
from dermviz.formats.tools.pandapower_net import net_draft
from dermviz.formats.tools.pypsa_folder import exported
from dermviz.formats.tools.pypsa_network import network_draft
from dermviz.model.caps import Caps


class OtherTool(Protocol):
    """A pandapower net or a PyPSA network."""

    name: Any


def draft_of_tool(source: Any, caps: Caps) -> Draft | None:
    """None for anything else."""
    packages = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    if "pandapower" in packages:
        return net_draft(source, caps)
    if "pypsa" in packages:
        notes: list[str] = []
        return network_draft(exported(source, notes), caps, notes)
    return None
