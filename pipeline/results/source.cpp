#include "pipeline/results/source.hpp"

#include "pipeline/prepare/prepare.hpp"
#include "pipeline/prepare/request.hpp"
#include "pipeline/store/folder.hpp"

namespace efce {

bool is_folder(const std::filesystem::path& source) {
  std::error_code ignored;
  return std::filesystem::is_directory(source, ignored);
}

std::unique_ptr<PreparedJob> prepared_job_at(const Context& context,
                                             const std::filesystem::path& source) {
  if (is_folder(source))
    return open_prepared(context, RunFolder(source).load(context.options().overrides));
  return prepare(context, load_job(context, read_request(context, source, Mode::kRefine)));
}

void warn_if_unsafe(const Context& context, const std::filesystem::path& source) {
  bool is_safe = true;
  // The command itself says what is wrong with a result that cannot be read.
  static_cast<void>(Failure::of([&] { is_safe = RunFolder(source).result().summary().safe; }));
  if (is_safe) return;
  context.warn("the plan in " + source.string() + " is NOT SAFE: `efce aggregate` says why");
}

}  // namespace efce
