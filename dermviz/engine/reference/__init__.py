"""The central optimum, against which a run is measured. It never steers a run."""
