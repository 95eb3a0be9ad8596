# Everything but the price of emissions.
emission_price: 0
