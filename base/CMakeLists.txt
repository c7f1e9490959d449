# Indices, flat arrays and other pieces that know nothing of games.
efce_layer(base)
