# How every target of this project is compiled.

function(efce_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                              $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
                         -Wno-missing-field-initializers $<$<BOOL:${EFCE_WERROR}>:-Werror>)
  # g++ 12 reports overlapping copies in plain std::string concatenation (GCC bug 105329).
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  if(EFCE_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${EFCE_SANITIZE} -fno-sanitize-recover=all
                           ${EFCE_SANITIZE_LEVEL} -g1 -fno-omit-frame-pointer)
    # A sanitizer does not see an index that is past a vector's size but within its capacity.
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=${EFCE_SANITIZE})
    get_target_property(type ${target} TYPE)
    foreach(sanitizer address thread)
      if(type STREQUAL "EXECUTABLE" AND EFCE_SANITIZE MATCHES ${sanitizer})
        target_sources(${target} PRIVATE
                       ${PROJECT_SOURCE_DIR}/cmake/${sanitizer}_sanitizer_hooks.cpp)
      endif()
    endforeach()
  endif()
  target_compile_options(${target} PRIVATE ${efce_optimisation})
endfunction()

# The library efce_NAME, from every source file in the current folder and below, but those that
# follow the name.
function(efce_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  list(REMOVE_ITEM sources "" ${ARGN})
  list(TRANSFORM sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
  add_library(efce_${name} STATIC ${sources})
  efce_configure(efce_${name})
endfunction()

# Compiles each folder of a layer as one unit, as most of the time goes to reading the same standard
# headers. Two files of one folder then cannot use one name in their unnamed namespaces.
function(efce_unite_folders name)
  set_target_properties(efce_${name} PROPERTIES UNITY_BUILD ${EFCE_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources efce_${name} SOURCES)
  foreach(source ${sources})
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()

# The same for a layer whose speed matters, but for the sources that follow its name. Larger units
# change what is inlined, so a release keeps one for each file.
function(efce_unite_folders_unless_release name)
  if(NOT CMAKE_BUILD_TYPE STREQUAL "Release")
    efce_unite_folders(${name})
    set_source_files_properties(${ARGN} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endfunction()
