"""What a file says about its samples: names, units, rates, speeds and times."""
