# The wind density of Eq. 9, normalised so that it integrates to 1.
wind_model: exact
