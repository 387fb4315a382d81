// The processes that share one solve. A process that has joined none is the only rank, and then all here does nothing.
//
// Every rank makes the same calls in the same order. It holds its own nodes of each vector, and zeros for the others.
// The entries that belong to no node are the lead's. So a sum over a vector is that of the ranks' sums.
#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <span>
#include <string>

#include "support/error.hpp"

namespace ocpc {

class Ranks {
 public:
  enum class Combination : std::uint8_t { Sum, Max };

  Ranks(int own, int all) : rank(own), count(all) {}
  virtual ~Ranks() = default;
  virtual void combine(std::span<double> values, Combination combination) const = 0;
  virtual void broadcast(std::span<std::byte> bytes, int from) const = 0;

  const int rank, count;
};

/// For the whole process, before its first solve.
void joinRanks(const Ranks* ranks);
[[nodiscard]] bool hasJoinedRanks();
[[nodiscard]] int rankCount();
[[nodiscard]] bool isLead();

void sumOverRanks(std::span<double> values);
void maxOverRanks(std::span<double> values);
void takeFromLead(std::span<double> values);
[[nodiscard]] double sumOverRanks(double value);
[[nodiscard]] double maxOverRanks(double value);
[[nodiscard]] double fromLead(double value);
[[nodiscard]] inline bool onAnyRank(bool holds) { return maxOverRanks(holds ? 1 : 0) > 0; }
/// What a vector holds here of an entry that belongs to no node.
[[nodiscard]] inline double onLead(double value) { return isLead() ? value : 0; }

/// The values of the first rank on which the condition holds. There must be one.
void takeFromFirst(bool holds, std::span<double> values);
/// The finding of the first rank that has one.
[[nodiscard]] std::optional<Finding> firstOverRanks(std::optional<Finding> own);

/// Runs work that needs no other rank, and throws on all of them if it throws a Fault on any.
template <class Work>
void failTogether(const Work& work) {
  if (!hasJoinedRanks()) return work();
  std::optional<Finding> own;
  try {
    work();
  } catch (const Fault& fault) {
    own = fault.finding();
  }
  if (const auto first = firstOverRanks(std::move(own))) throw Fault(first->code, first->detail, first->origin);
}

}  // namespace ocpc
