#include "pipeline/play/background.hpp"

#include <algorithm>
#include <utility>

#include "pipeline/threads/interruption.hpp"
#include "solvers/parallel/affinity.hpp"

namespace efce {

Background::~Background() {
  {
    const std::scoped_lock lock(mutex_);
    is_closing_ = is_unwanted_ = true;
  }
  has_changed_.notify_all();
  thread_.join();
}

void Background::ask_for(std::size_t subgame, const Deadline& deadline) {
  const std::scoped_lock lock(mutex_);
  asked_ = {subgame, deadline};
  answer_.reset();
  is_unwanted_ = true;
  has_changed_.notify_all();
}

Plan::Held Background::await(double seconds) {
  std::unique_lock lock(mutex_);
  has_changed_.wait_for(lock, std::chrono::duration<double>(seconds),
                        [&] { return answer_ || failure_; });
  throw_failure();
  return answer_;
}

void Background::queue(std::size_t subgame) {
  const std::scoped_lock lock(mutex_);
  queue_.push_back(subgame);
  // The search that play gave up waiting for may have ended since.
  if (answer_ && std::cmp_equal(answer_->subgame, subgame) && answer_->converged == true)
    deliver({subgame}, answer_);
  has_changed_.notify_all();
}

std::vector<Plan::Held> Background::take_finished() {
  const std::scoped_lock lock(mutex_);
  throw_failure();
  return std::exchange(finished_, {});
}

void Background::throw_failure() {
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Background::work() {
  unbind();
  std::unique_lock lock(mutex_);
  while (true) {
    has_changed_.wait(lock, [&] { return is_closing_ || asked_ || !queue_.empty(); });
    if (is_closing_) return;
    const Task task = asked_ ? *asked_ : Task{queue_.front()};
    asked_.reset();
    is_unwanted_ = false;
    Plan::Held resolved;
    std::exception_ptr failure;
    lock.unlock();
    try {
      resolved = resolve_(task.subgame, task.deadline, is_unwanted_);
    } catch (const Interrupted&) {
      resolved = nullptr;
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (resolved) deliver(task, std::move(resolved));
    if (failure) {
      failure_ = failure;
      std::erase(queue_, task.subgame);
    }
    has_changed_.notify_all();
  }
}

void Background::deliver(const Task& task, Plan::Held resolved) {
  const bool was_asked_for = task.deadline.seconds < kInfinity;
  if (was_asked_for && !asked_) answer_ = resolved;
  const bool is_final = !was_asked_for || resolved->converged == true;
  if (is_final && std::erase(queue_, task.subgame) > 0) finished_.push_back(std::move(resolved));
}

}  // namespace efce
