"""The data in a capture: the slicer at work, what it found, and the files made of that."""
