#include "support/parallel.hpp"

#include <exception>
#include <limits>
#include <mutex>
#include <thread>

#if defined(__linux__)
#include <sched.h>
#endif

#include "support/error.hpp"
#include "support/processor.hpp"
#include "support/thread.hpp"

namespace ocpc {
namespace {

/// How often a thread spins before it gives up its core. Waking a helper takes longer than most gaps between loops.
constexpr int kWaitingSpins = 4000, kIdleSpins = 40000;

std::atomic<int> coreLimit{std::numeric_limits<int>::max()};

int visibleCores() {
#if defined(__linux__)
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return static_cast<int>(std::thread::hardware_concurrency());
}

template <class Ready>
bool spinUntil(int spins, const Ready& ready) {
  for (int spin = 0; spin < spins; ++spin) {
    if (ready()) return true;
    relax();
  }
  return false;
}

template <class Ready>
void waitUntil(const Ready& ready) {
  while (!spinUntil(kWaitingSpins, ready)) std::this_thread::yield();
}

class SpinLock {
 public:
  void lock() {
    waitUntil(
        [&] { return !held_.load(std::memory_order_relaxed) && !held_.exchange(true, std::memory_order_acquire); });
  }
  void unlock() { held_.store(false, std::memory_order_release); }

 private:
  std::atomic<bool> held_{false};
};

struct Context {
  int threads = 1;
  const std::atomic<bool>* cancelled = nullptr;
};
thread_local Context current;

/// Each thread starts on its own share of the tasks, whose data it has in its cache from the loop before.
struct Loop {
  static constexpr int kMostShares = 16;
  struct alignas(64) Share {
    std::atomic<Index> taken{0};
  };

  Index count;
  void (*run)(const void*, Index);
  const void* context;
  Context owner;
  int shareCount = std::clamp(std::min(owner.threads, count), 1, kMostShares);
  std::array<Share, kMostShares> shares{};
  std::atomic<int> helpers{0};
  std::atomic<bool> exhausted{false};
  SpinLock failureLock{};
  std::atomic<Index> failedTask = std::numeric_limits<Index>::max();
  std::exception_ptr failure{};

  void work(int thread) noexcept {
    const Context outer = current;
    current = {1, owner.cancelled};
    for (int k = 0; k < shareCount; ++k) {
      const int share = (thread + k) % shareCount;
      const auto begin = static_cast<Index>(std::int64_t{count} * share / shareCount),
                 end = static_cast<Index>(std::int64_t{count} * (share + 1) / shareCount);
      for (Index task = 0;
           (task = begin + shares[share].taken++) < std::min(end, failedTask.load(std::memory_order_relaxed));)
        attempt(task);
    }
    exhausted.store(true, std::memory_order_relaxed);
    current = outer;
  }

  void attempt(Index task) noexcept {
    try {
      throwIfCancelled();
      run(context, task);
    } catch (...) {
      const std::lock_guard guard(failureLock);
      if (task < failedTask) {
        failedTask = task;
        failure = std::current_exception();
      }
    }
  }
};

class Pool {
 public:
  /// Never destroyed: its threads may outlive every static object.
  static Pool& instance() {
    static Pool* const pool = new Pool;
    return *pool;
  }

  void enter(int threads) {
    const std::lock_guard guard(startLock_);
    while (started_ < std::min(threads, cores_.load()) - 1) {
      if (startThread([this, thread = started_ + 1] { serve(thread); })) {
        ++started_;
      } else {
        cores_ = started_ + 1;
      }
    }
    ++busy_;
  }
  void leave() { --busy_; }

  void run(Loop& loop) {
    if (busy_.load(std::memory_order_relaxed) >= cores_) {
      loop.work(0);
      return;
    }
    {
      const std::lock_guard guard(lock_);
      open_.push_back(&loop);
    }
    ++posted_;
    posted_.notify_all();
    loop.work(0);
    {
      const std::lock_guard guard(lock_);
      std::erase(open_, &loop);
    }
    waitUntil([&] { return loop.helpers.load(std::memory_order_acquire) == 0; });
  }

 private:
  Loop* join() {
    const std::lock_guard guard(lock_);
    if (busy_ >= cores_) return nullptr;
    for (Loop* loop : open_) {
      if (!loop->exhausted.load(std::memory_order_relaxed) && loop->helpers < loop->owner.threads - 1) {
        ++loop->helpers;
        ++busy_;
        return loop;
      }
    }
    return nullptr;
  }

  void serve(int thread) {
    flushDenormals(true);
    for (;;) {
      const int seen = posted_;
      if (Loop* loop = join()) {
        loop->work(thread);
        --busy_;
        loop->helpers.fetch_sub(1, std::memory_order_release);
      } else if (!spinUntil(kIdleSpins, [&] { return posted_.load(std::memory_order_relaxed) != seen; })) {
        posted_.wait(seen);
      }
    }
  }

  std::atomic<int> cores_{availableCores()};
  std::mutex startLock_;
  int started_ = 0;
  /// Threads that run a solve or help one.
  std::atomic<int> busy_{0};
  std::atomic<int> posted_{0};
  SpinLock lock_;
  std::vector<Loop*> open_;
};

}  // namespace

ExecutionScope::ExecutionScope(int threads, const std::atomic<bool>* cancelled) {
  Pool::instance().enter(threads);
  current = {std::max(threads, 1), cancelled};
  flushDenormals(true);
}

ExecutionScope::~ExecutionScope() {
  flushDenormals(false);
  current = {};
  Pool::instance().leave();
}

int availableCores() { return std::max(1, std::min(visibleCores(), coreLimit.load())); }

void limitCores(int cores) { coreLimit = cores; }

void throwIfCancelled() {
  if (current.cancelled != nullptr && current.cancelled->load(std::memory_order_relaxed)) {
    throw Fault("cancelled", "the solve was cancelled");
  }
}

void detail::runTasks(Index count, void (*run)(const void*, Index), const void* context) {
  Loop loop{count, run, context, current};
  if (count > 1 && current.threads > 1) {
    Pool::instance().run(loop);
  } else {
    loop.work(0);
  }
  if (loop.failure) std::rethrow_exception(loop.failure);
}

}  // namespace ocpc
