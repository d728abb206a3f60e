"""Results for people: the sentences that the window and the command line show too, and the reports' pages."""
