# libefce, the target efce::efce. It holds every layer and exports only what include/efce/ declares,
# so a program that uses it needs no header or CMake package of our dependencies.

add_library(efce_library SHARED)
add_library(efce::efce ALIAS efce_library)
foreach(layer ${EFCE_LAYERS})
  target_sources(efce_library PRIVATE $<TARGET_OBJECTS:efce_${layer}>)
  target_link_libraries(efce_library PRIVATE efce_${layer})
endforeach()

set(exports ${CMAKE_CURRENT_LIST_DIR}/exports.map)
target_link_options(efce_library PRIVATE LINKER:--version-script=${exports})
if(EFCE_SANITIZE)
  target_link_options(efce_library PUBLIC -fsanitize=${EFCE_SANITIZE})
endif()
target_compile_features(efce_library PUBLIC cxx_std_20)
target_include_directories(efce_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
# A minor release may add members to the public structs, so its library has a name of its own.
set_target_properties(efce_library PROPERTIES
                      OUTPUT_NAME efce EXPORT_NAME efce LINKER_LANGUAGE CXX LINK_DEPENDS ${exports}
                      VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
