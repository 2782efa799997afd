"""Tables of load and availability over time, as people have them."""
