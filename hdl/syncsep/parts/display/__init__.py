"""A picture for a monitor: each line twice, as RGB and as DVI."""
