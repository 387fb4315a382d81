#include "binding/memory_ledger.hpp"

#include <list>
#include <mutex>
#include <utility>

namespace ocpc::binding {

/// Entries move between lists by splicing, so that giving memory back never needs any.
class Ledger {
 public:
  /// Never destroyed, like the threads that use it.
  static Ledger& instance() {
    static auto* const ledger = new Ledger();
    return *ledger;
  }

  bool tryAcquire(Reservation& reservation, Claim claim) {
    const std::lock_guard lock(mutex_);
    return waiting_.empty() && grant(reservation, claim);
  }

  void enqueue(Reservation& reservation, Claim claim, const std::atomic<bool>& cancelled,
               std::function<void()> resume) {
    const std::lock_guard lock(mutex_);
    waiting_.push_back({&reservation, claim, &cancelled, std::move(resume)});
  }

  void release(const Reservation& reservation) {
    const std::lock_guard lock(mutex_);
    held_ -= reservation.bytes_;
    if (reservation.evicted_) leaving_ -= reservation.bytes_;
  }

  std::uint64_t park(std::shared_ptr<void> session, Reservation& reservation) {
    const std::lock_guard lock(mutex_);
    parked_.push_back({++lastTicket_, std::move(session), &reservation});
    return lastTicket_;
  }

  std::shared_ptr<void> unpark(std::uint64_t ticket) {
    const std::lock_guard lock(mutex_);
    for (auto entry = parked_.begin(); entry != parked_.end(); ++entry) {
      if (entry->ticket != ticket) continue;
      std::shared_ptr<void> session = std::move(entry->session);
      parked_.erase(entry);
      return session;
    }
    return nullptr;
  }

  void review() {
    // Both are run and destroyed outside the lock, because either may come back to the ledger.
    std::list<Waiter> resumed;
    std::list<Parked> evicted;
    {
      const std::lock_guard lock(mutex_);
      for (auto next = waiting_.begin(); next != waiting_.end();) {
        const auto waiter = next++;
        // Only the first in line is granted, so small claims cannot starve a large one.
        if (*waiter->cancelled || (waiter == waiting_.begin() && grant(*waiter->reservation, waiter->claim))) {
          resumed.splice(resumed.end(), waiting_, waiter);
        }
      }
      if (!waiting_.empty()) evictFor(waiting_.front().claim, evicted);
    }
    for (const Waiter& waiter : resumed) waiter.resume();
  }

 private:
  struct Waiter {
    Reservation* reservation;
    Claim claim;
    const std::atomic<bool>* cancelled;
    std::function<void()> resume;
  };

  struct Parked {
    std::uint64_t ticket;
    std::shared_ptr<void> session;
    Reservation* reservation;
  };

  bool grant(Reservation& reservation, Claim claim) {
    if (held_ > 0 && held_ + claim.bytes > claim.budget) return false;
    held_ += claim.bytes;
    reservation.bytes_ += claim.bytes;
    return true;
  }

  /// Those that have been idle longest go first.
  void evictFor(Claim claim, std::list<Parked>& evicted) {
    while (!parked_.empty() && held_ - leaving_ + claim.bytes > claim.budget) {
      Reservation& reservation = *parked_.front().reservation;
      reservation.evicted_ = true;
      leaving_ += reservation.bytes_;
      evicted.splice(evicted.end(), parked_, parked_.begin());
    }
  }

  std::mutex mutex_;
  std::list<Waiter> waiting_;
  std::list<Parked> parked_;
  std::int64_t held_ = 0;
  /// The part of `held_` that evicted sessions are about to give back.
  std::int64_t leaving_ = 0;
  std::uint64_t lastTicket_ = 0;
};

Reservation::~Reservation() {
  if (bytes_ == 0) return;
  Ledger::instance().release(*this);
  reviewClaims();
}

bool Reservation::tryAcquire(Claim claim) { return Ledger::instance().tryAcquire(*this, claim); }

void Reservation::acquire(Claim claim, const std::atomic<bool>& cancelled, std::function<void()> resume) {
  Ledger::instance().enqueue(*this, claim, cancelled, std::move(resume));
  reviewClaims();
}

void reviewClaims() noexcept { Ledger::instance().review(); }

std::uint64_t park(std::shared_ptr<void> session, Reservation& reservation) {
  const std::uint64_t ticket = Ledger::instance().park(std::move(session), reservation);
  reviewClaims();
  return ticket;
}

std::shared_ptr<void> unpark(std::uint64_t ticket) noexcept { return Ledger::instance().unpark(ticket); }

}  // namespace ocpc::binding
