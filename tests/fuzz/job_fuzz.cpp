// Fuzzes job files. What follows a form feed is a `--set` argument.
#include "io/job/sweep.hpp"
#include "tests/fuzz/fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace efce;
  const MethodNames methods{"auto", "lp", "regret"};
  const auto job = fuzz::try_parse(data, size, [&](const std::string& text) {
    const std::size_t feed = text.find('\f');
    if (feed == std::string::npos) return parse_job(text, "job.yaml", {methods});
    return parse_job(text.substr(0, feed), "job.yaml", {methods, {text.substr(feed + 1)}});
  });
  fuzz::try_parse(data, size, [&](const std::string& text) {
    const auto sweep = Sweep::parse(text, "job.yaml", {methods});
    if (sweep) fuzz::require(sweep->job(0).output.filename() == sweep->combinations()[0].name);
    return sweep.has_value();
  });
  if (job) {
    const std::string text = job_text(*job);
    fuzz::require(job_text(parse_job(text, "job.yaml", {methods})) == text);
  }
  return 0;
}
