// What the command writes on standard error: progress, warnings and the error.
#pragma once

#include <memory>

#include "pipeline/ranks/context.hpp"

namespace efce::cli {

/// This base class says nothing, which suits every rank but the coordinator.
class Messenger : public Observer {
 public:
  virtual void error(const Failure& /*failure*/) {}
  /// Makes room on a terminal for what standard output is about to get.
  virtual void clear_line() {}
};

// A messenger that is `quiet` shows no progress.

/// A terminal gets a progress bar, and a log gets a plain line now and then.
std::unique_ptr<Messenger> text_messenger(bool quiet);
/// A program gets one JSON object on each line.
std::unique_ptr<Messenger> event_messenger(bool quiet);

}  // namespace efce::cli
