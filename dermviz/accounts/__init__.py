"""The accounts of one run: fuels, curtailment, emissions, tariffs and loads by area."""
