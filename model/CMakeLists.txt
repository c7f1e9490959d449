# Games, cuts, blueprints and values.
efce_layer(model)
target_link_libraries(efce_model PUBLIC fmt::fmt)
