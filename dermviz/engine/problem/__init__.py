"""What is asked, as arrays: units by periods, links and lines. It knows nothing of any method."""

from dermviz.former_paths import moved_from

__getattr__ = moved_from(__name__)
