#include "pipeline/library/stored_game.hpp"

#include <algorithm>
#include <ostream>
#include <streambuf>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "io/efg/efg.hpp"
#include "io/text/decode.hpp"
#include "io/text/limits.hpp"
#include "pipeline/job/sizing.hpp"

namespace efce {
namespace {

/// Collects text up to a limit.
class LimitedText final : public std::streambuf {
 public:
  explicit LimitedText(std::size_t max_bytes) : max_bytes_(max_bytes) {}
  std::string take() { return std::move(text_); }

 private:
  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    if (text_.size() + count > max_bytes_) {
      throw InputError(
          fmt::format("a run folder keeps this game as an .efg file, which would be over {}: add "
                      "the game with register_game, and name it in the job",
                      bytes_text(static_cast<std::int64_t>(max_bytes_))));
    }
    text_.append(bytes, count);
    return count;
  }

  std::size_t max_bytes_;
  std::string text_;
};

}  // namespace

std::unique_ptr<Game> as_stored(const Game& game, std::size_t max_bytes) {
  LimitedText text(std::min(max_bytes, limits::kGameBytes));
  std::ostream out(&text);
  out.exceptions(std::ios::badbit);
  write_exact_efg(out, game);
  const std::filesystem::path name = "the game as an .efg file";
  try {
    return parse_efg(decode_text(text.take(), name), name);
  } catch (const InputError&) {
    // The check names the moves to a fault, which say more than the lines of a file that nobody
    // sees.
    check_game(game);
    throw;
  }
}

}  // namespace efce
