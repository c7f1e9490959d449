#include "pipeline/parallel/failure.hpp"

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
    return {SystemError::kExitCode, error.what()};
  } catch (...) {
    return {SystemError::kExitCode, "an unknown exception"};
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
      throw SystemError(message);
  }
}

}  // namespace efce
