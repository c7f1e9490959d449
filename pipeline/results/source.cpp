#include "pipeline/results/source.hpp"

#include "io/efg/header.hpp"
#include "io/text/decode.hpp"
#include "pipeline/prepare/prepare.hpp"
#include "pipeline/prepare/request.hpp"
#include "pipeline/store/folder.hpp"

namespace efce {
namespace {

/// The command itself says what is wrong with a result that cannot be read.
std::optional<Summary> summary_at(const std::filesystem::path& source) {
  std::optional<Summary> summary;
  static_cast<void>(Failure::of([&] { summary = RunFolder(source).result().summary(); }));
  return summary;
}

}  // namespace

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

std::string title_in_file(const std::filesystem::path& folder, const Json& job) {
  std::string title;
  if (const auto file = job["game"]["path"].string())
    static_cast<void>(Failure::of([&] { title = trim(read_title(folder / *file)); }));
  return title;
}

std::optional<MediatorKind> mediator_at(const std::filesystem::path& source) {
  const std::optional<Summary> summary = summary_at(source);
  return summary ? std::optional(summary->mediator) : std::nullopt;
}

void warn_if_unsafe(const Context& context, const std::filesystem::path& source) {
  if (const std::optional<Summary> summary = summary_at(source); !summary || summary->safe) return;
  context.warn("the plan in " + source.string() + " is NOT SAFE: `efce aggregate` says why");
}

}  // namespace efce
