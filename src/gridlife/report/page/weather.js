drawClimate("climate", data.climate);
