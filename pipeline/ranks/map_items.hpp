// A stage of many small items, each with a result for the coordinator.
#pragma once

#include "pipeline/ranks/stage.hpp"

namespace efce {

/// Runs `work` for each item on some thread, and `collect` with each result on the coordinator, in
/// the order of the items. `memory` is the most that one item takes.
template <typename Work, typename Collect>
void map_items(const Context& context, std::string_view name, std::size_t items, const Work& work,
               const Collect& collect, std::int64_t memory = 0) {
  using Results = std::vector<decltype(work(0))>;
  const auto chunks = make_chunks(items);
  Stage stage{name};
  for (const auto chunk : chunks) stage.costs.push_back({.memory = memory, .items = chunk.size()});
  stage.work = [&](std::size_t task, const Worker& worker) {
    Results results;
    for (const auto item : chunks[task]) {
      worker.throw_if_stopped();
      results.push_back(work(item));
    }
    return pack(std::move(results));
  };
  stage.collect = [&](std::size_t /*task*/, Bytes bytes) {
    for (const auto& result : unpack<Results>(std::move(bytes))) collect(result);
  };
  run_stage(context, stage);
}

}  // namespace efce
