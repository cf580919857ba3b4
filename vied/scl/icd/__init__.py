"""Our two IEDs in SCL, the relay and the merging unit: their logical nodes, and writing them."""
