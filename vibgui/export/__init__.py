"""What leaves the program: projects, tables, waveforms, reports, and the user's own library."""
