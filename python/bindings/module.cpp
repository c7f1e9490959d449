// The module efce._core, and how errors and text pass into Python.
#include "cli/values.hpp"
#include "efce/error.hpp"
#include "efce/version.hpp"
#include "io/job/yaml.hpp"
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
      nb::module_::import_("efce.errors").attr("error_of")(failure.code, as_text(failure.message));
  PyErr_SetObject(error.type().ptr(), error.ptr());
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
  core.attr("VERSION") = efce::kVersion;
  core.attr("HAS_MPI") = efce::is_built_with_mpi();
  core.def("parse_memory", [](const std::string& text) { return efce::cli::parse_memory(text); });
  core.def("yaml_string", [](const nb::bytes& bytes) {
    return efce::yaml_string({bytes.c_str(), bytes.size()});
  });
  efce::python::bind_jobs(core);
  efce::python::bind_results(core);
}
