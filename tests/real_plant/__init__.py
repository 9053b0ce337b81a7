"""Calendars, pools, trains, crews, sales orders, lots, packs and unequal periods."""
