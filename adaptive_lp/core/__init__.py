"""What every layer shares: C types, the bare form, tolerances and the clock."""
