"""Reading what users bring: problems, tables, schedules and wind histories."""
