#include "support/ranks.hpp"

#include <array>
#include <atomic>

namespace ocpc {
namespace {

std::atomic<const Ranks*> joined{nullptr};

/// −1 if there is none.
int firstRankWhere(bool holds) {
  const Ranks& ranks = *joined;
  const int distance = static_cast<int>(maxOverRanks(holds ? ranks.count - ranks.rank : 0));
  return distance > 0 ? ranks.count - distance : -1;
}

}  // namespace

void joinRanks(const Ranks* ranks) { joined = ranks; }

bool hasJoinedRanks() { return joined != nullptr; }

int rankCount() { return hasJoinedRanks() ? joined.load()->count : 1; }

bool isLead() { return !hasJoinedRanks() || joined.load()->rank == 0; }

void sumOverRanks(std::span<double> values) {
  if (const Ranks* ranks = joined) ranks->combine(values, Ranks::Combination::Sum);
}

void maxOverRanks(std::span<double> values) {
  if (const Ranks* ranks = joined) ranks->combine(values, Ranks::Combination::Max);
}

void takeFromLead(std::span<double> values) {
  if (const Ranks* ranks = joined) ranks->broadcast(std::as_writable_bytes(values), 0);
}

double sumOverRanks(double value) {
  sumOverRanks({&value, 1});
  return value;
}

double maxOverRanks(double value) {
  maxOverRanks({&value, 1});
  return value;
}

double fromLead(double value) {
  takeFromLead({&value, 1});
  return value;
}

void takeFromFirst(bool holds, std::span<double> values) {
  if (const Ranks* ranks = joined) ranks->broadcast(std::as_writable_bytes(values), firstRankWhere(holds));
}

std::optional<Finding> firstOverRanks(std::optional<Finding> own) {
  const Ranks* ranks = joined;
  if (ranks == nullptr) return own;
  const int first = firstRankWhere(own.has_value());
  if (first < 0) return std::nullopt;
  Finding finding = own.value_or(Finding());
  std::array<std::int64_t, 3> header{std::ssize(finding.code), std::ssize(finding.detail), finding.origin};
  ranks->broadcast(std::as_writable_bytes(std::span(header)), first);
  finding.code.resize(header[0]);
  finding.detail.resize(header[1]);
  finding.origin = static_cast<int>(header[2]);
  for (std::string* text : {&finding.code, &finding.detail})
    ranks->broadcast(std::as_writable_bytes(std::span(*text)), first);
  return finding;
}

}  // namespace ocpc
