"""Values at many points: the one path of `value` on arrays and of `reference`."""
