// The only file that sees oneTBB.
#include "tollsweep/base/threads.hpp"

#include <oneapi/tbb/collaborative_call_once.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <utility>

#ifdef TOLLSWEEP_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

namespace tollsweep {
namespace {

constexpr std::size_t kWaitingPerThread = 4;  // Parts, so that a slow one seldom holds others up.
constexpr std::size_t kStackBytes = 8 << 20;  // As a main thread has.

struct Role {
  int count = 1;
  int index = 0;
};

thread_local Role role;

class InRole {
 public:
  explicit InRole(Role taken) : earlier_(std::exchange(role, taken)) {}
  ~InRole() { role = earlier_; }

 private:
  Role earlier_;
};

// ThreadSanitizer cannot see into the library, so it is told where one thread follows another.
class Handover {
 public:
#ifdef TOLLSWEEP_THREAD_SANITIZER
  void give() { __tsan_release(this); }
  void take() { __tsan_acquire(this); }
#else
  void give() {}
  void take() {}
#endif

  // Between a `take` from this and a `give` to `next`.
  void pass(Handover& next, auto work) {
    take();
    const auto give_to = [](Handover* to) { to->give(); };
    const std::unique_ptr<Handover, decltype(give_to)> even_if_it_throws(&next);
    work();
  }
};

class Loop {
 public:
  Loop() : slots_(role.count) { started_.give(); }
  ~Loop() {
    for (Handover& slot : slots_) slot.take();
  }

  // The threads of a team come and go, and one takes over the scratch that another left.
  void run(const std::function<void(int)>& work, int part) {
    Interruption::poll();
    const int index = tbb::this_task_arena::current_thread_index();
    const InRole inside({1, index});
    started_.take();
    slots_[index].pass(slots_[index], [&] { work(part); });
  }

 private:
  Handover started_;
  std::vector<Handover> slots_;
};

}  // namespace

struct Team::State {
  // Callers count too. The limit is the whole program's, and so is only ever raised.
  void allow(int count) {
    if (!limit && count > tbb::info::default_concurrency())
      limit.emplace(tbb::global_control::max_allowed_parallelism, count);
  }

  int threads;
  tbb::task_arena with_caller{threads, 1};  // Neither has threads until it is used.
  tbb::task_arena without_caller{threads, 0};
  std::optional<tbb::global_control> limit = {};
  std::optional<tbb::global_control> stack = {};
  Handover queued = {};
};

Team::Team(int threads) : state_(new State{threads}) {}
Team::~Team() = default;

void Team::run(const std::function<void()>& job) {
  const int threads = state_->threads;
  if (threads == 1) return job();
  Handover begun;
  Handover ended;
  begun.give();
  state_->allow(threads);
  state_->with_caller.execute([&] {
    const InRole member({threads});
    begun.pass(ended, job);
  });
  ended.take();
}

// A job is isolated, so that a thread which waits in its loop does not begin another job.
void Team::start(std::function<void()> job) {
  State& state = *state_;
  state.allow(state.threads + 1);
  if (!state.stack) state.stack.emplace(tbb::global_control::thread_stack_size, kStackBytes);
  state.queued.give();
  state.without_caller.enqueue([&state, own = std::move(job)] {
    state.queued.take();
    const InRole member({state.threads});
    tbb::this_task_arena::isolate(own);
  });
}

int thread_count() { return role.count; }
int thread_index() { return role.index; }

void for_each_part(int count, const std::function<void(int)>& work) {
  if (count < 2 || role.count == 1) return for_each_part(count, work, [](int) {});
  Loop loop;
  std::atomic<int> next = 0;
  tbb::parallel_for(0, std::min(count, role.count), [&](int) {
    try {
      for (int part = next++; part < count; part = next++) loop.run(work, part);
    } catch (...) {
      next = count;  // The other threads stop too.
      throw;
    }
  });
}

void for_each_part(int count, const std::function<void(int)>& work,
                   const std::function<void(int)>& merge) {
  if (count < 2 || role.count == 1) {
    const InRole inside({});
    for (int part = 0; part < count; ++part) {
      Interruption::poll();
      work(part);
      merge(part);
    }
    return;
  }
  Loop loop;
  std::vector<Handover> made(count);
  Handover merged;
  int next = 0;
  const auto deal = [&](tbb::flow_control& control) {
    if (next == count) control.stop();
    return next++;
  };
  const std::function work_on = [&](int part) {
    work(part);
    made[part].give();
  };
  const std::function merge_in = [&](int part) {
    made[part].take();
    merged.pass(merged, [&] { merge(part); });
  };
  tbb::parallel_pipeline(
      kWaitingPerThread * role.count,
      tbb::make_filter<void, int>(tbb::filter_mode::serial_in_order, deal) &
          tbb::make_filter<int, int>(tbb::filter_mode::parallel,
                                     [&](int part) {
                                       loop.run(work_on, part);
                                       return part;
                                     }) &
          tbb::make_filter<int, void>(tbb::filter_mode::serial_in_order,
                                      [&](int part) { loop.run(merge_in, part); }));
}

struct Once::State {
  tbb::collaborative_once_flag flag;
  Handover done;
};

Once::Once() : state_(std::make_unique<State>()) {}
Once::~Once() = default;

void Once::run(const std::function<void()>& work) {
  tbb::collaborative_call_once(state_->flag, [&] { state_->done.pass(state_->done, work); });
  state_->done.take();
}

}  // namespace tollsweep
