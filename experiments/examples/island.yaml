format_version: 1
description: A made-up system whose data are in the tables beside this file.
units: units.csv
load: load.csv
loss_matrix: losses.csv
wind_farms:
  - name: Ridge
    capacity: 90
    cut_in_speed: 3
    rated_speed: 13
    cut_out_speed: 25
    price: 8
    underestimate_price: 2
    overestimate_price: 30
    history: {file: mast.csv, height: 80, start_hour: 6}
