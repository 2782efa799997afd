"""The objects of other Python tools, as scenarios. Neither tool is needed until one is given."""

from typing import Any, Protocol

from dermviz.formats.draft import Draft
from dermviz.model.caps import Caps


class OtherTool(Protocol):
    """A pandapower net or a PyPSA network."""

    name: Any


def draft_of_tool(source: Any, caps: Caps) -> Draft | None:
    """None for anything else."""
    packages = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    if "pandapower" in packages:
        from dermviz.formats.tools.pandapower_net import net_draft

        return net_draft(source, caps)
    if "pypsa" in packages:
        from dermviz.formats.tools.pypsa_network import network_draft

        return network_draft(source, caps)
    return None
