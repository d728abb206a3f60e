"""What a report's HTML and its setting on paper must agree on."""

FIGURE_WIDTH = 660
SCREEN_MARGIN = "margin: 24px auto"
