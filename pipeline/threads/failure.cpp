#include "pipeline/threads/failure.hpp"

namespace efce {

Failure Failure::current() {
  try {
    throw;
  } catch (const Error& error) {
    return {error.exit_code(), error.what()};
  } catch (const std::bad_alloc&) {
    return {SystemError::kExitCode,
            "out of memory: give --max-memory or fewer --threads, or cut deeper"};
  } catch (const std::exception& error) {
    return {SystemError::kExitCode, error.what(), std::current_exception()};
  } catch (...) {
    return {SystemError::kExitCode, "an unknown exception", std::current_exception()};
  }
}

void Failure::raise() const {
  switch (code) {
    case 0:
      return;
    case ValidationError::kExitCode:
      throw ValidationError(message);
    case InputError::kExitCode:
      throw InputError(message);
    case IncompleteError::kExitCode:
      throw IncompleteError(message);
    default:
      break;
  }
  if (!cause) throw SystemError(message);
  try {
    std::rethrow_exception(cause);
  } catch (...) {
    std::throw_with_nested(SystemError(message));
  }
}

}  // namespace efce
