"""What a gate will take once it is lowered: its `prices`, its `scratch` and its `timing`."""
