"""The parts that the frame, the tabs and the studies are built from."""
