// A square lattice with five-point matrices, so that the solvers can be tested without a mesh.
#pragma once

#include "linalg/grid.hpp"

namespace ocpc {

class Lattice {
 public:
  explicit Lattice(Index side)
      : side_(side),
        points_(tabulate(2 * side * side, [=](Index k) { return k % 2 == 0 ? k / 2 % side : k / 2 / side; })),
        ones_(static_cast<std::size_t>(side) * side, 1),
        grid(neighbours(), points_, {}, ones_, {Field(1)}) {}

  /// `drift` is upwind convection along the first axis. The boundary values, which are zero, lie outside.
  [[nodiscard]] std::shared_ptr<const NodalMatrix> stencil(double reaction, double drift = 0) const {
    const Pattern& pattern = *grid.pattern.pattern;
    Vector values(pattern.column.size());
    for (Index i = 0; i < grid.size(); ++i) {
      for (const Index j : pattern.row(i)) {
        values[pattern.find(i, j)] = j == i ? 4 + reaction + drift : -1 - (j == i - 1 ? drift : 0);
      }
    }
    return std::make_shared<const NodalMatrix>(grid.pattern, std::move(values));
  }

  /// The same with links that all differ, unless `spread` is 0. It is symmetric without a drift.
  [[nodiscard]] std::shared_ptr<const NodalMatrix> uneven(double spread, double drift) const {
    const Pattern& pattern = *grid.pattern.pattern;
    Vector values = stencil(0, drift)->values().clone();
    for (Index i = 0; i < grid.size(); ++i) {
      for (const Index j : pattern.row(i)) {
        const double extra = j == i ? 0 : spread * (1 + noise(i + j));
        values[pattern.find(i, j)] -= extra;
        values[pattern.find(i, i)] += extra;
      }
    }
    return std::make_shared<const NodalMatrix>(grid.pattern, std::move(values));
  }

  [[nodiscard]] std::shared_ptr<const NodalMatrix> identity() const {
    return std::make_shared<const NodalMatrix>(ones_.clone());
  }

 private:
  [[nodiscard]] std::shared_ptr<const Pattern> neighbours() const {
    std::vector<Index> start{0}, columns;
    for (Index i = 0; i < side_ * side_; ++i) {
      for (const Index j : {i - side_, i - 1, i, i + 1, i + side_}) {
        if (j >= 0 && j < side_ * side_ && (j / side_ == i / side_ || j % side_ == i % side_)) columns.push_back(j);
      }
      start.push_back(static_cast<Index>(columns.size()));
    }
    return std::make_shared<const Pattern>(Array<Index>::copyOf(start.data(), start.size()),
                                           Array<Index>::copyOf(columns.data(), columns.size()));
  }

  Index side_;
  Vector points_, ones_;

 public:
  Grid grid;
};

inline Vector noiseOf(Index size) {
  return tabulate(size, [](Index i) { return noise(i); });
}

inline double distance(const Vector& a, const Vector& b) {
  return parallelMax(a.count(), [&](Index i) { return std::isnan(a[i] - b[i]) ? HUGE_VAL : std::abs(a[i] - b[i]); });
}

}  // namespace ocpc
