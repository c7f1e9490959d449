# Games, cuts, blueprints and values.
efce_layer(model)
# Each game names its parts as the others do.
file(GLOB games CONFIGURE_DEPENDS game/*.cpp)
efce_unite_folders_unless_release(model ${games})
target_link_libraries(efce_model PUBLIC efce_base fmt::fmt PRIVATE Boost::boost)
