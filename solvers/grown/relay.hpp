// Several searches of one subgame in a row, which look like one from outside: they share its
// limits, its count of iterations and its checkpoint.
#pragma once

#include "solvers/refinement.hpp"

namespace efce::grown {

class Relay final : private SolveCallbacks {
 public:
  /// Takes up the order's checkpoint, if it has one. The caller must then ask for the same
  /// searches.
  explicit Relay(const SearchOrder& whole);

  /// Runs the next search with this share of the iterations and the time that are left, unless the
  /// checkpoint holds its result. The result counts the iterations and the time of all so far.
  ///
  /// A search that follows a stop or a limit gets one iteration, so that there is a plan at all.
  Refinement run(double share, const std::function<Refinement(const SearchOrder&)>& search);

  /// Whether there has been no stop, and iterations and time are left.
  [[nodiscard]] bool can_go_on() const;

 private:
  int threads() override { return whole_.callbacks.threads(); }
  bool should_stop() override { return whole_.callbacks.should_stop(); }
  double seconds_left() override { return whole_.callbacks.seconds_left() - held_back_; }
  bool should_save() override { return whole_.callbacks.should_save(); }
  bool should_save_at_end(bool is_final) override {
    return whole_.callbacks.should_save_at_end(is_final);
  }
  void save(const Bytes& state) override;
  std::optional<Bytes> saved() override { return std::exchange(saved_, {}); }
  void report(SolverProgress progress) override;

  const SearchOrder& whole_;
  std::vector<Refinement> finished_;
  /// The state of the search after those that are finished.
  std::optional<Bytes> saved_;
  std::size_t started_ = 0;
  std::int64_t iterations_ = 0;
  double seconds_ = 0;
  /// The part of the callbacks' `seconds_left` that is kept for later searches.
  double held_back_ = 0;
  bool stopped_ = false;
};

}  // namespace efce::grown
