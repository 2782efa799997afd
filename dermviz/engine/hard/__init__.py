"""Hard limits: every unit inside its limits at every step."""
