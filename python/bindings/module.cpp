// The module efce._core, and how errors and text pass into Python.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/console/events.hpp"
#include "cli/values.hpp"
#include "efce/error.hpp"
#include "efce/version.hpp"
#include "io/job/yaml.hpp"
#include "io/text/terms.hpp"
#include "pipeline/ranks/transport.hpp"
#include "pipeline/threads/failure.hpp"
#include "python/bindings/bindings.hpp"

namespace efce::python {
namespace {

/// Raises the class of efce.errors that has the failure's exit code. What Python itself raised in a
/// callback never comes here.
void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  const Failure failure = Failure::of([&] { std::rethrow_exception(thrown); });
  const nb::object error =
      nb::module_::import_("efce.errors").attr("error_of")(as_object(cli::error_event(failure)));
  PyErr_SetObject(error.type().ptr(), error.ptr());
}

/// Writes a value as a job file has it. Text comes as bytes, as a path need not be UTF-8.
// NOLINTNEXTLINE(misc-no-recursion): it goes no deeper than Python's own recursion did.
std::string job_value(nb::handle value) {
  if (value.is_none()) return "null";
  if (nb::isinstance<nb::bool_>(value)) return nb::cast<bool>(value) ? "true" : "false";
  if (nb::bytes text; nb::try_cast(value, text)) return yaml_string({text.c_str(), text.size()});
  std::vector<std::string> items;
  if (nb::dict members; nb::try_cast(value, members)) {
    for (const auto [key, member] : members)
      items.push_back(job_value(key) + ": " + job_value(member));
    return fmt::format("{{{}}}", fmt::join(items, ", "));
  }
  if (nb::list list; nb::try_cast(value, list)) {
    for (const nb::handle item : list) items.push_back(job_value(item));
    return fmt::format("[{}]", fmt::join(items, ", "));
  }
  return nb::repr(value).c_str();
}

std::string setting(const std::string& key, nb::handle value) {
  return key + "=" + job_value(value);
}

}  // namespace

nb::str as_text(std::string_view bytes) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace"));
}

nb::object as_object(const Json& json) {
  return nb::module_::import_("json").attr("loads")(json.line());
}

}  // namespace efce::python

// NOLINTNEXTLINE(performance-unnecessary-value-param): nanobind fixes the signature.
NB_MODULE(_core, core) {
  namespace nb = nanobind;
  // A result may well be alive when the interpreter ends.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(efce::python::translate);
  efce::use_python_terms();
  core.attr("VERSION") = efce::kVersion;
  core.attr("HAS_MPI") = efce::is_built_with_mpi();
  core.def("parse_memory", [](const std::string& text) { return efce::cli::parse_memory(text); });
  core.def("setting", efce::python::setting, nb::arg(), nb::arg().none());
  efce::python::bind_trees(core);
  efce::python::bind_jobs(core);
  efce::python::bind_play(core);
  efce::python::bind_results(core);
}
