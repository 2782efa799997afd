"""The HTML around the page: which scripts it loads, and which wait until they are needed."""

import re
from functools import cached_property
from pathlib import Path
from typing import Any

from dash import Dash

from dermviz.web.hosting.static_files import plotly_address

# The page has none of Dash's own controls or tables, and a browser that runs it needs no polyfill.
_UNUSED = re.compile(r'<script src="[^"]*/(?:dcc/|dash_table/|polyfill@)[^"]*"></script>\n?')
_TABLES = re.compile(r'<script src="([^"]*/dash_ag_grid/[^"]*)"></script>\n?')


class Shell(Dash):
    @cached_property
    def _modules(self) -> str:
        """Named at once, or the browser would learn of them one layer of imports at a time."""
        folder = Path(self.config.assets_folder)
        paths = sorted(path.relative_to(folder).as_posix() for path in folder.glob("js/**/*.js"))
        return "".join(f'<link rel="modulepreload" href="{self.get_asset_url(p)}">' for p in paths)

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        scripts = _UNUSED.sub("", parts["scripts"])
        later = "".join(
            f'<link id="tables-script" href="{url}">' for url in _TABLES.findall(scripts)
        )
        plotly = f'<script id="plotly-script" defer src="{plotly_address()}"></script>'
        parts["scripts"] = _TABLES.sub("", scripts) + plotly + later + self._modules
        return super().interpolate_index(**parts)
