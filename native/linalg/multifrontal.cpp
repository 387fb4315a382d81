#include "linalg/multifrontal.hpp"

#include "support/prefix_sum.hpp"

namespace ocpc {
namespace {

constexpr int kPanelWidth = 32, kRowsATask = 48, kColumnsATask = 128;
/// Fronts at this depth head the subtrees that run side by side.
constexpr int kCrownDepth = 3;

void appendSubtree(const Dissection& dissection, int index, std::vector<int>& order) {
  for (const int child : dissection.fronts[index].children) {
    if (child >= 0) appendSubtree(dissection, child, order);
  }
  order.push_back(index);
}

template <class Body>
void inChunks(bool threaded, int size, int grain, const Body& body) {
  if (threaded) return parallelChunks(size, body, grain);
  for (int begin = 0; begin < size; begin += grain) body(begin, std::min(size, begin + grain));
}

}  // namespace

Multifrontal::Multifrontal(const Dissection& dissection, const std::vector<Block>& blocks, Vector scale, Kind kind)
    : dissection_(dissection),
      kind_(kind),
      nodes_(static_cast<Index>(dissection.nodeOfRank.size())),
      scale_(std::move(scale)),
      fronts_(dissection.fronts.size()) {
  std::vector<Term> terms;
  for (const auto& [row, column, matrix, factor] : blocks) {
    terms.push_back({row, column, matrix.get(), factor, false});
    if (kind != Kind::General && row != column) terms.push_back({column, row, matrix.get(), factor, true});
  }
  equilibrate(terms);
  number();

  std::vector<Dense> remainders(fronts_.size());
  const auto factor = [&](int index, bool threaded) {
    throwIfCancelled();
    Dense& dense = remainders[index];
    dense.size = fronts_[index].own.size() + static_cast<int>(fronts_[index].rim.size());
    dense.entries.resize(dense.stride() * dense.stride());
    addEntries(index, terms, dense.from(0));
    for (const int child : dissection.fronts[index].children) {
      if (child < 0) continue;
      addChild(fronts_[child], remainders[child], dense.from(0));
      remainders[child] = {};
    }
    eliminate(index, dense, threaded);
  };
  parallelTasks(static_cast<Index>(subtrees_.size()), [&](Index task) {
    for (const int index : subtrees_[task]) factor(index, false);
  });
  for (const int index : crown_) factor(index, true);
}

/// Ruiz's scaling, which brings the largest entry of each row towards 1.
void Multifrontal::equilibrate(const std::vector<Term>& terms) {
  for (int pass = 0; pass < 2; ++pass) {
    Vector largest(scale_.size(), 0);
    parallelFor(nodes_, [&](Index i) {
      for (const Term& term : terms) {
        double& size = largest[term.row + i];
        term.matrix->forEachInRow(i, term.transposed, [&](Index j, double value) {
          size = std::max(size, std::abs(term.scale * value * scale_[term.column + j]));
        });
      }
    });
    parallelFor(scale_.count(), [&](Index k) {
      if (largest[k] > 0) scale_[k] = std::sqrt(scale_[k] / largest[k]);
    });
  }
}

void Multifrontal::number() {
  const auto forEachUnknown = [&](Index rank, const auto& visit) {
    for (Index k = dissection_.nodeOfRank[rank]; k < scale_.count(); k += nodes_) {
      if (scale_[k] != 0) visit(k);
    }
  };
  firstPlace_ = prefixSums(nodes_, [&](Index rank) {
    Index count = 0;
    forEachUnknown(rank, [&](Index) { ++count; });
    return count;
  });
  place_ = Array<Index>(scale_.size(), -1);
  parallelFor(nodes_, [&](Index rank) {
    Index next = firstPlace_[rank];
    forEachUnknown(rank, [&](Index k) { place_[k] = next++; });
  });

  const auto count = static_cast<Index>(fronts_.size());
  parallelFor(count, [&](Index index) {
    const Dissection::Front& nodes = dissection_.fronts[index];
    fronts_[index].own = {firstPlace_[nodes.own.begin], firstPlace_[nodes.own.end]};
    for (const Index rank : nodes.rim) {
      for (Index at = firstPlace_[rank]; at < firstPlace_[rank + 1]; ++at) fronts_[index].rim.push_back(at);
    }
  });
  parallelFor(count, [&](Index index) {
    const Front& parent = fronts_[index];
    for (const int child : dissection_.fronts[index].children) {
      if (child < 0) continue;
      Index k = 0;
      for (const Index at : fronts_[child].rim) {
        while (at >= parent.own.end && parent.rim[k] != at) ++k;
        fronts_[child].places.push_back(at < parent.own.end ? at - parent.own.begin : parent.own.size() + k);
      }
    }
  });
  for (int index = count; index-- > 0;) {
    fronts_[index].offset = std::exchange(rimTotal_, rimTotal_ + fronts_[index].rim.size());
    const int depth = dissection_.fronts[index].depth;
    if (depth < kCrownDepth) crown_.push_back(index);
    if (depth == kCrownDepth) appendSubtree(dissection_, index, subtrees_.emplace_back());
  }
}

/// A symmetric front keeps its upper triangle only.
void Multifrontal::addEntries(int index, const std::vector<Term>& terms, Slab matrix) const {
  const Front& front = fronts_[index];
  const auto local = [&](Index at) {
    if (at < front.own.end) return at - front.own.begin;
    return front.own.size() + static_cast<Index>(std::ranges::lower_bound(front.rim, at) - front.rim.begin());
  };
  const Range ranks = dissection_.fronts[index].own;
  for (Index rank = ranks.begin; rank < ranks.end; ++rank) {
    const Index i = dissection_.nodeOfRank[rank];
    for (const Term& term : terms) {
      if (const Index row = place_[term.row + i]; row >= 0) {
        term.matrix->forEachInRow(i, term.transposed, [&](Index j, double value) {
          const Index column = place_[term.column + j];
          if (column < (kind_ == Kind::General ? front.own.begin : row)) return;
          matrix[local(row)][local(column)] += term.scale * value * scale_[term.row + i] * scale_[term.column + j];
        });
      }
      if (const Index column = place_[term.column + i]; column >= 0 && kind_ == Kind::General) {
        term.matrix->forEachInRow(i, true, [&](Index j, double value) {
          const Index row = place_[term.row + j];
          if (row < front.own.end) return;
          matrix[local(row)][local(column)] += term.scale * value * scale_[term.row + j] * scale_[term.column + i];
        });
      }
    }
  }
}

void Multifrontal::addChild(const Front& child, Dense& remainder, Slab matrix) const {
  const Slab from = remainder.from(child.own.size());
  const int size = static_cast<int>(child.places.size());
  const Index* places = child.places.data();
  for (int i = 0; i < size; ++i) {
    double* row = matrix[places[i]];
    for (int j = kind_ == Kind::General ? 0 : i; j < size; ++j) row[places[j]] += from[i][j];
  }
}

void Multifrontal::eliminate(int index, Dense& dense, bool threaded) {
  Front& front = fronts_[index];
  const bool symmetric = kind_ != Kind::General;
  std::vector<double> left;
  for (Index rank = dissection_.fronts[index].own.begin, done = 0; done < front.own.size();) {
    // A panel takes whole nodes, as one unknown of a node may have no pivot without the others.
    const auto widthTo = [&](Index end) { return firstPlace_[end] - front.own.begin - done; };
    while (widthTo(rank) < kPanelWidth && rank < dissection_.fronts[index].own.end) ++rank;
    const int width = widthTo(rank), rest = dense.size - done - width;
    const Slab p = dense.from(done), q{p[0] + width, p.stride};
    for (int i = 0; symmetric && i < width; ++i) {
      for (int j = 0; j < i; ++j) p[i][j] = p[j][i];
    }
    if (kind_ == Kind::SymmetricWithInertia) negatives_ += ocpc::negativeEigenvalues(p, width);
    Panel& panel = front.panels.emplace_back(Panel{{p, width}, {}});
    if (panel.pivots.isSingular()) singular_ = true;

    left.assign(static_cast<std::size_t>(width) * (rest + kSlabMargin), 0);
    const Slab r{left.data(), rest + kSlabMargin};
    inChunks(threaded, rest, kColumnsATask, [&](int begin, int end) {
      for (int k = 0; k < width; ++k) {
        if (symmetric) std::copy(q[k] + begin, q[k] + end, r[k] + begin);
        for (int i = begin; !symmetric && i < end; ++i) r[k][i] = p[width + i][k];
      }
      panel.pivots.solve({q[0] + begin, q.stride}, end - begin);
    });
    inChunks(threaded, rest, kRowsATask, [&](int begin, int end) {
      subtractProduct(dense.from(done + width), r, q, width, begin, end, rest, symmetric);
    });
    panel.entries.reserve(static_cast<std::size_t>(width) * rest * (symmetric ? 1 : 2));
    for (int k = 0; k < width; ++k) panel.entries.insert(panel.entries.end(), q[k], q[k] + rest);
    for (int k = 0; !symmetric && k < width; ++k) panel.entries.insert(panel.entries.end(), r[k], r[k] + rest);
    done += width;
  }
}

void Multifrontal::forward(int index, Vector& x, Vector& rims, std::vector<double>& local, bool transposed) const {
  const Front& front = fronts_[index];
  local.assign(x.data() + front.own.begin, x.data() + front.own.end);
  local.resize(local.size() + front.rim.size());
  for (const int child : dissection_.fronts[index].children) {
    if (child < 0) continue;
    const double* share = rims.data() + fronts_[child].offset;
    for (const Index at : fronts_[child].places) local[at] += *share++;
  }
  double* b = local.data();
  for (const Panel& panel : front.panels) {
    const int width = panel.pivots.size(), rest = static_cast<int>(local.data() + local.size() - b) - width;
    const bool byR = kind_ == Kind::General && !transposed;
    if (byR) panel.pivots.solve(b);
    const double* row = panel.entries.data() + (byR ? panel.entries.size() / 2 : 0);
    for (int k = 0; k < width; ++k, row += rest) denseSubtract(b + width, b[k], row, rest);
    if (kind_ != Kind::General) panel.pivots.solve(b);
    b += width;
  }
  std::copy(local.data(), b, x.data() + front.own.begin);
  std::copy_n(b, front.rim.size(), rims.data() + front.offset);
}

void Multifrontal::backward(int index, Vector& x, std::vector<double>& local, bool transposed) const {
  const Front& front = fronts_[index];
  local.assign(x.data() + front.own.begin, x.data() + front.own.end);
  for (const Index at : front.rim) local.push_back(x[at]);
  const bool byR = kind_ == Kind::General && transposed;
  double* known = local.data() + front.own.size();
  for (std::size_t k = front.panels.size(); k-- > 0;) {
    const Panel& panel = front.panels[k];
    const int width = panel.pivots.size(), rest = static_cast<int>(local.data() + local.size() - known);
    const double* row = panel.entries.data() + (byR ? panel.entries.size() / 2 : 0);
    for (int i = 0; i < width; ++i, row += rest) known[i - width] -= denseDot(row, known, rest);
    known -= width;
    if (byR) panel.pivots.solveTransposed(known);
  }
  std::copy_n(local.data(), front.own.size(), x.data() + front.own.begin);
}

void Multifrontal::solve(double* values, bool transposed) const {
  Vector x(firstPlace_[nodes_]), rims(rimTotal_);
  parallelFor(scale_.count(), [&](Index k) {
    if (place_[k] >= 0) x[place_[k]] = scale_[k] * values[k];
  });
  const auto up = [&](const std::vector<int>& order) {
    std::vector<double> local;
    for (const int index : order) forward(index, x, rims, local, transposed);
  };
  const auto down = [&](const std::vector<int>& order) {
    std::vector<double> local;
    for (std::size_t k = order.size(); k-- > 0;) backward(order[k], x, local, transposed);
  };
  const auto subtrees = static_cast<Index>(subtrees_.size());
  parallelTasks(subtrees, [&](Index task) { up(subtrees_[task]); });
  up(crown_);
  down(crown_);
  parallelTasks(subtrees, [&](Index task) { down(subtrees_[task]); });
  parallelFor(scale_.count(), [&](Index k) { values[k] = place_[k] >= 0 ? scale_[k] * x[place_[k]] : 0; });
}

}  // namespace ocpc
