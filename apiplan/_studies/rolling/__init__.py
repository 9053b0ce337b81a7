"""Rolling forward: the horizon is lengthened, the plan is brought up to date, and the past is cut off."""
