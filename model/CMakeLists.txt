# Games, cuts, blueprints and values.
efce_layer(model)
target_link_libraries(efce_model PUBLIC efce_base fmt::fmt PRIVATE Boost::boost)
