"""One reader for each format. A reader copies what a file says, and judges little of it."""
