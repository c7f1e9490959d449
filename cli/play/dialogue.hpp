// `efce play --interactive`: a session's questions on standard output, and answers from its input.
#pragma once

#include "cli/console/console.hpp"
#include "pipeline/play/session.hpp"

namespace efce::cli {

class Dialogue {
 public:
  Dialogue(const Plan& plan, Session& session, Console& console)
      : plan_(plan), session_(session), console_(console) {}
  virtual ~Dialogue() = default;

  /// Plays until the input ends or the user quits, and at most this many games.
  void play(std::int64_t games);

 protected:
  enum class Reply { kNone, kAnswer, kQuit };

  /// Puts the session's question.
  virtual void ask() = 0;
  /// Passes a line's answer on to the session. Throws `InputError` for one that does not fit, after
  /// which the question stands.
  virtual Reply take(std::string_view line) = 0;
  virtual void refuse(const InputError& error) = 0;
  virtual void end_game() = 0;

  const Plan& plan_;
  Session& session_;
  Console& console_;
  /// The number of the present game, counted from 1.
  std::int64_t game_ = 0;

 private:
  /// Waits for an answer, and returns false if there will be none.
  bool await_answer();
};

/// A dialogue with a program: one JSON object to a line, each way.
std::unique_ptr<Dialogue> json_dialogue(const Plan& plan, Session& session, Console& console);
/// A dialogue with a person at a terminal.
std::unique_ptr<Dialogue> spoken_dialogue(const Plan& plan, Session& session, Console& console);

}  // namespace efce::cli
