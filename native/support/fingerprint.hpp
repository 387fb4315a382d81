// A piece of the discrete problem is rebuilt only when the hash of all that it depends on changes.
#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <unordered_map>

namespace ocpc {

struct Fingerprint {
  std::uint64_t hash = 0x243F6A8885A308D3;
  /// Whether it depends on an input that is not known yet.
  bool pending = false;

  /// The finaliser of SplitMix64 spreads each word over all bits.
  Fingerprint& add(std::uint64_t word) {
    hash = (std::rotl(hash, 23) ^ word) + 0x9E3779B97F4A7C15;
    hash = (hash ^ hash >> 30) * 0xBF58476D1CE4E5B9;
    hash = (hash ^ hash >> 27) * 0x94D049BB133111EB;
    hash ^= hash >> 31;
    return *this;
  }
  Fingerprint& addNumber(double value) { return add(std::bit_cast<std::uint64_t>(value)); }
  Fingerprint& add(const Fingerprint& other) {
    pending = pending || other.pending;
    return add(other.hash);
  }
};

template <class T>
class Cached {
 public:
  /// Returns whether `build` ran. If it throws or must wait for an input, the cache is left empty.
  template <class Build>
  bool update(const Fingerprint& key, const Build& build) {
    if (value_ && !key.pending && key.hash == key_.hash) return false;
    value_.reset();
    key_ = key;
    if (key.pending) return false;
    value_ = std::make_unique<T>(build());
    return true;
  }

  [[nodiscard]] const Fingerprint& key() const { return key_; }
  [[nodiscard]] const T* get() const { return value_.get(); }
  const T& operator*() const { return *value_; }
  const T* operator->() const { return value_.get(); }

 private:
  Fingerprint key_;
  std::unique_ptr<T> value_;
};

/// Pieces of any type by their keys, which must differ between types.
class Memo {
 public:
  template <class T>
  [[nodiscard]] std::shared_ptr<T> find(const Fingerprint& key) {
    const auto found = pieces_.find(key.hash);
    if (found == pieces_.end()) return nullptr;
    found->second.used = true;
    return std::static_pointer_cast<T>(found->second.value);
  }
  void keep(const Fingerprint& key, std::shared_ptr<void> value) { pieces_[key.hash] = {std::move(value), true}; }

  template <class T, class Build>
  std::shared_ptr<T> get(const Fingerprint& key, const Build& build) {
    std::shared_ptr<T> value = find<T>(key);
    if (!value) keep(key, value = build());
    return value;
  }

  /// Drops what has not been asked for since the last sweep.
  void sweep() {
    std::erase_if(pieces_, [](const auto& piece) { return !piece.second.used; });
    for (auto& [hash, piece] : pieces_) piece.used = false;
  }

 private:
  struct Piece {
    std::shared_ptr<void> value;
    bool used;
  };
  std::unordered_map<std::uint64_t, Piece> pieces_;
};

}  // namespace ocpc
