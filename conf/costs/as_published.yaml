# The wind density of Eq. 9 as printed, which the paper's totals need.
wind_model: as_published
