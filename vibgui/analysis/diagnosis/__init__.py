"""From envelopes to findings, in three steps: measure, explain, grade. `limits` holds every number they rest on."""
