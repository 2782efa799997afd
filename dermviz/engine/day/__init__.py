"""A day: a copy of the network for each period, tied together by ramps and stored energy."""
