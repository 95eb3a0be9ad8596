# Fuel with its valve points: wind is free, and emissions have no price.
wind_price: 0
underestimate_price: 0
overestimate_price: 0
emission_price: 0
