#include "pipeline/threads/failure.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "io/text/terms.hpp"

namespace efce {
namespace {

struct KindRow {
  ErrorKind kind;
  std::string_view name;
  int exit_code;
};

/// The first row of each exit code is its usual kind. A sweep takes the code of its gravest
/// failure.
constexpr std::array<KindRow, 8> kKinds{{
    {ErrorKind::kDamaged, "damaged", ValidationError::kExitCode},
    {ErrorKind::kUnsafe, "unsafe", ValidationError::kExitCode},
    {ErrorKind::kInput, "input", InputError::kExitCode},
    {ErrorKind::kIncomplete, "incomplete", IncompleteError::kExitCode},
    {ErrorKind::kStopped, "stopped", IncompleteError::kExitCode},
    {ErrorKind::kUnfinishedSolve, "unfinished_solve", IncompleteError::kExitCode},
    {ErrorKind::kSystem, "system", SystemError::kExitCode},
    {ErrorKind::kRunsFailed, "runs_failed", SystemError::kExitCode},
}};

const KindRow& row_of(ErrorKind kind) { return *std::ranges::find(kKinds, kind, &KindRow::kind); }

template <typename Base>
struct RaisedFailure : Base, WithKind {
  explicit RaisedFailure(const Failure& failure) : Base(failure.message), WithKind{failure.kind} {}
};

}  // namespace

std::string_view name_of(ErrorKind kind) { return row_of(kind).name; }

std::optional<ErrorKind> error_kind_named(std::string_view name) {
  const auto* row = std::ranges::find(kKinds, name, &KindRow::name);
  return row == kKinds.end() ? std::nullopt : std::optional(row->kind);
}

ErrorKind usual_kind(int exit_code) {
  const auto* row = std::ranges::find(kKinds, exit_code, &KindRow::exit_code);
  return row == kKinds.end() ? ErrorKind::kSystem : row->kind;
}

Failure::Failure(ErrorKind own_kind, std::string own_message, std::exception_ptr own_cause)
    : code(row_of(own_kind).exit_code),
      kind(own_kind),
      message(std::move(own_message)),
      cause(std::move(own_cause)) {}

Failure Failure::current() {
  try {
    throw;
  } catch (const Error& error) {
    const auto* marked = dynamic_cast<const WithKind*>(&error);
    Failure failure(marked != nullptr ? marked->kind : usual_kind(error.exit_code()), error.what());
    failure.code = error.exit_code();
    return failure;
  } catch (const std::bad_alloc&) {
    return {ErrorKind::kSystem, fmt::format("out of memory: give {} or fewer {}, or cut deeper",
                                            terms().max_memory, terms().threads)};
  } catch (const std::exception& error) {
    return {ErrorKind::kSystem, error.what(), std::current_exception()};
  } catch (...) {
    return {ErrorKind::kSystem, "an unknown exception", std::current_exception()};
  }
}

void Failure::raise() const {
  switch (code) {
    case 0:
      return;
    case ValidationError::kExitCode:
      throw RaisedFailure<ValidationError>(*this);
    case InputError::kExitCode:
      throw RaisedFailure<InputError>(*this);
    case IncompleteError::kExitCode:
      throw RaisedFailure<IncompleteError>(*this);
    default:
      break;
  }
  if (!cause) throw RaisedFailure<SystemError>(*this);
  try {
    std::rethrow_exception(cause);
  } catch (...) {
    std::throw_with_nested(SystemError(message));
  }
}

}  // namespace efce
