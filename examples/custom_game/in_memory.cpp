// Builds a job in code, refines it without writing a file, and asks the mediator for advice.
#include <iostream>

#include <efce/efce.hpp>

#include "inspection.hpp"

namespace {

/// Each player takes the first of their two actions three times out of four.
std::vector<double> habit(const efce::State& /*state*/) { return {0.75, 0.25}; }

bool show_progress(const efce::Progress& progress) {
  if (progress.done == progress.total) std::cerr << "Done " << progress.stage << '\n';
  return true;
}

}  // namespace

int main() {
  try {
    efce::Job job(inspection_type().make({{"days", 4}, {"inspection_cost", 1}}));
    job.set_blueprint(habit).set("subgames.rounds", 1);
    const efce::Result result = job.run({.on_progress = show_progress});

    std::cout << (result.summary().fully_safe ? "The plan is fully safe\n" : "The plan is safe\n");
    for (const efce::SubgameSummary& row : result.subgames())
      std::cout << row.label << ": " << row.blueprint_welfare << " -> " << row.refined_welfare
                << '\n';
    for (const efce::Advice::Move& move : result.advice({"work", "trust"}).moves)
      std::cout << "On the second day, " << move.name << ": " << move.refined.value_or(0) << '\n';
    return 0;
  } catch (const efce::Error& error) {
    std::cerr << error.what() << '\n';
    return error.exit_code();
  }
}
