// The process-wide account of estimated memory, in which sessions queue until there is room for them.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>

namespace ocpc::binding {

/// A request for `bytes`, to be granted when all reservations with it come to at most `budget`, or when it is alone.
struct Claim {
  std::int64_t bytes = 0, budget = 0;
};

/// One session's share, given back on destruction.
class Reservation {
 public:
  Reservation() = default;
  ~Reservation();
  Reservation(const Reservation&) = delete;
  Reservation& operator=(const Reservation&) = delete;

  /// Succeeds if there is room now and nobody waits.
  bool tryAcquire(Claim claim);

  /// Joins the queue. `resume` runs once, on any thread, when the claim is granted or `cancelled` is found set. It
  /// must not throw, and must keep this reservation and the flag alive.
  void acquire(Claim claim, const std::atomic<bool>& cancelled, std::function<void()> resume);

 private:
  friend class Ledger;
  std::int64_t bytes_ = 0;
  bool evicted_ = false;
};

/// Lets the queue notice a flag that has been set.
void reviewClaims() noexcept;

/// Hands over an idle session, which is dropped if a claim needs its room: else open solvers could block the queue
/// for ever. Returns a ticket for `unpark`.
std::uint64_t park(std::shared_ptr<void> session, Reservation& reservation);

/// The parked session, or null if it has been dropped.
std::shared_ptr<void> unpark(std::uint64_t ticket) noexcept;

}  // namespace ocpc::binding
