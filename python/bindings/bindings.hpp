// What the sources of efce._core share, a module that only the package itself uses. _core.pyi
// describes it.
#pragma once

#include <functional>
#include <memory>
#include <string_view>

#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "efce/game.hpp"
#include "io/json/json.hpp"

namespace efce::python {

namespace nb = nanobind;

/// A job as the package gives it: a file, and the game if that was walked into memory.
struct Source {
  std::filesystem::path file;
  std::shared_ptr<const Game> game;
};

void bind_trees(nb::module_& core);
void bind_jobs(nb::module_& core);
void bind_play(nb::module_& core);
void bind_results(nb::module_& core);

/// Makes a Python string of any bytes, as a message may quote a path that is not UTF-8.
nb::str as_text(std::string_view bytes);
/// Converts JSON to Python's dicts, lists and plain values.
nb::object as_object(const Json& json);

/// Returns `work()`, during which other Python threads run.
template <typename Work>
auto without_gil(const Work& work) {
  const nb::gil_scoped_release released;
  return work();
}

}  // namespace efce::python
