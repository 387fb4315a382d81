#include "linalg/multifrontal.hpp"

#include "support/prefix_sum.hpp"

namespace ocpc {
namespace {

constexpr int kPanelWidth = 24, kRowsATask = 48, kColumnsATask = 128;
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

Multifrontal::Multifrontal(const Dissection& dissection, const std::vector<Block>& blocks, Vector scale, Kind kind,
                           const std::vector<int>& sheetOfField)
    : dissection_(dissection),
      kind_(kind),
      nodes_(blocks.front().matrix->rows()),
      scale_(std::move(scale)),
      fronts_(dissection.fronts.size()) {
  const auto sheetOf = [&](Index offset) { return sheetOfField.empty() ? 0 : sheetOfField[offset / nodes_]; };
  Terms terms(dissection.nodeOfRank.size() / nodes_);
  std::vector<std::vector<Index>> fieldsOfSheet(terms.size());
  for (Index offset = 0; offset < scale_.count(); offset += nodes_) fieldsOfSheet[sheetOf(offset)].push_back(offset);
  for (const auto& [row, column, matrix, factor] : blocks) {
    terms[sheetOf(row)].push_back({row, column, matrix.get(), factor, false});
    if (kind != Kind::General && row != column)
      terms[sheetOf(column)].push_back({column, row, matrix.get(), factor, true});
  }
  equilibrate(terms);
  number(fieldsOfSheet);

  std::vector<Vector> handed(std::size_t{2} << kCrownDepth);
  parallelTasks(static_cast<Index>(subtrees_.size()), [&](Index task) {
    Workspace work = workspaceFor(subtrees_[task]);
    for (const int index : subtrees_[task]) factor(index, terms, work, handed);
    handed[subtrees_[task].back()] = Vector(work.top + 1);
    std::copy_n(work.stack.data(), work.top, handed[subtrees_[task].back()].data());
  });
  Workspace work = workspaceFor(crown_);
  for (const int index : crown_) factor(index, terms, work, handed);
}

std::size_t Multifrontal::remainderSize(int index) const {
  const std::size_t size = fronts_[index].rim.size();
  return kind_ == Kind::General ? size * size : size * (size + 1) / 2;
}

Multifrontal::Workspace Multifrontal::workspaceFor(const std::vector<int>& order) const {
  std::size_t side = 0, width = 0, top = 0, highest = 0;
  for (const int index : order) {
    side = std::max(side, fronts_[index].own.size() + fronts_[index].rim.size() + kSlabMargin);
    for (const int each : fronts_[index].widths) width = std::max<std::size_t>(width, each);
    for (const int child : dissection_.fronts[index].children) {
      if (child >= 0 && dissection_.fronts[child].depth != kCrownDepth) top -= remainderSize(child);
    }
    highest = std::max(highest, top += remainderSize(index));
  }
  Workspace work{Vector(side * side), Vector(side * width), Vector(highest)};
  // What lies in the margins is of no use, but must not be a number that is slow to compute with.
  std::ranges::fill(work.matrix, 0.0);
  std::ranges::fill(work.left, 0.0);
  return work;
}

/// `handed` holds what each subtree has left for the crown, by the index of its root.
void Multifrontal::factor(int index, const Terms& terms, Workspace& work, const std::vector<Vector>& handed) {
  throwIfCancelled();
  const int own = fronts_[index].own.size(), size = own + static_cast<int>(fronts_[index].rim.size());
  const Slab matrix{work.matrix.data(), size + kSlabMargin};
  const auto firstOf = [&](int row, int corner) { return kind_ == Kind::General ? corner : row; };
  for (int i = 0; i < size; ++i) std::fill(matrix[i] + firstOf(i, 0), matrix[i + 1], 0.0);
  addEntries(index, terms, matrix);
  for (const int side : {1, 0}) {
    const int child = dissection_.fronts[index].children[side];
    if (child < 0) continue;
    const bool isHanded = dissection_.fronts[child].depth == kCrownDepth;
    addChild(fronts_[child], isHanded ? handed[child].data() : work.stack.data() + (work.top -= remainderSize(child)),
             matrix);
  }
  eliminate(index, matrix, work.left);
  double* out = work.stack.data() + work.top;
  for (int i = own; i < size; ++i) out = std::copy(matrix[i] + firstOf(i, own), matrix[i] + size, out);
  work.top += remainderSize(index);
}

/// Ruiz's scaling, which brings the largest entry of each row towards 1.
void Multifrontal::equilibrate(const Terms& terms) {
  for (int pass = 0; pass < 2; ++pass) {
    Vector largest(scale_.size(), 0);
    parallelFor(nodes_ * static_cast<Index>(terms.size()), [&](Index point) {
      const Index i = point % nodes_;
      for (const Term& term : terms[point / nodes_]) {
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

void Multifrontal::number(const std::vector<std::vector<Index>>& fieldsOfSheet) {
  const auto points = static_cast<Index>(dissection_.nodeOfRank.size());
  const auto forEachUnknown = [&](Index rank, const auto& visit) {
    const Index point = dissection_.nodeOfRank[rank], i = point % nodes_;
    for (const Index offset : fieldsOfSheet[point / nodes_]) {
      if (scale_[offset + i] != 0) visit(offset + i);
    }
  };
  firstPlace_ = prefixSums(points, [&](Index rank) {
    Index count = 0;
    forEachUnknown(rank, [&](Index) { ++count; });
    return count;
  });
  place_ = Array<Index>(scale_.size(), -1);
  parallelFor(points, [&](Index rank) {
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
  std::vector<int> order;
  appendSubtree(dissection_, 0, order);
  std::size_t entries = 0;
  for (const int index : order) {
    Front& front = fronts_[index];
    const Dissection::Front& nodes = dissection_.fronts[index];
    // A panel takes whole nodes, as one unknown of a node may have no pivot without the others.
    for (Index rank = nodes.own.begin, done = front.own.begin; done < front.own.end; done = firstPlace_[rank]) {
      while (firstPlace_[rank] - done < kPanelWidth && rank < nodes.own.end) ++rank;
      front.widths.push_back(firstPlace_[rank] - done);
      front.entries += (kind_ == Kind::General ? 2 : 1) * (front.own.end - firstPlace_[rank] + front.rim.size()) *
                       front.widths.back();
    }
    front.firstEntry = std::exchange(entries, entries + front.entries);
    front.offset = std::exchange(rimTotal_, rimTotal_ + front.rim.size());
    if (nodes.depth < kCrownDepth) crown_.push_back(index);
    if (nodes.depth == kCrownDepth) appendSubtree(dissection_, index, subtrees_.emplace_back());
  }
  entries_ = Vector(entries);
}

/// A symmetric front keeps its upper triangle only.
void Multifrontal::addEntries(int index, const Terms& terms, Slab matrix) const {
  const Front& front = fronts_[index];
  const auto local = [&](Index at) {
    if (at < front.own.end) return at - front.own.begin;
    return front.own.size() + static_cast<Index>(std::ranges::lower_bound(front.rim, at) - front.rim.begin());
  };
  const Range ranks = dissection_.fronts[index].own;
  for (Index rank = ranks.begin; rank < ranks.end; ++rank) {
    const Index point = dissection_.nodeOfRank[rank], i = point % nodes_;
    for (const Term& term : terms[point / nodes_]) {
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

void Multifrontal::addChild(const Front& child, const double* remainder, Slab matrix) const {
  const int size = static_cast<int>(child.places.size());
  const Index* places = child.places.data();
  // The places come in a few long runs.
  std::vector<int> runEnd(size);
  for (int j = size; j-- > 0;) runEnd[j] = j + 1 < size && places[j + 1] == places[j] + 1 ? runEnd[j + 1] : j + 1;
  vectorised([&] {
    for (int i = 0; i < size; ++i) {
      for (int j = kind_ == Kind::General ? 0 : i; j < size; j = runEnd[j]) {
        double* __restrict row = matrix[places[i]] + places[j];
        const int count = runEnd[j] - j;
        for (int k = 0; k < count; ++k) row[k] += remainder[k];
        remainder += count;
      }
    }
  });
}

void Multifrontal::eliminate(int index, Slab matrix, Vector& left) {
  Front& front = fronts_[index];
  const bool symmetric = kind_ != Kind::General, threaded = dissection_.fronts[index].depth < kCrownDepth;
  double* out = entries_.data() + front.firstEntry;
  int rest = front.own.size() + static_cast<int>(front.rim.size());
  Slab p = matrix;
  front.pivots.reserve(front.widths.size());
  for (const int width : front.widths) {
    rest -= width;
    const Slab q{p[0] + width, p.stride}, c{p[width] + width, p.stride}, r{left.data(), rest + kSlabMargin};
    for (int i = 0; symmetric && i < width; ++i) {
      for (int j = 0; j < i; ++j) p[i][j] = p[j][i];
    }
    if (kind_ == Kind::SymmetricWithInertia) negatives_ += ocpc::negativeEigenvalues(p, width);
    const PivotBlock& pivots = front.pivots.emplace_back(p, width);
    if (pivots.isSingular()) singular_ = true;

    inChunks(threaded, rest, kColumnsATask, [&](int begin, int end) {
      for (int k = 0; k < width; ++k) {
        if (symmetric) std::copy(q[k] + begin, q[k] + end, r[k] + begin);
        for (int i = begin; !symmetric && i < end; ++i) r[k][i] = p[width + i][k];
      }
      pivots.solve({q[0] + begin, q.stride}, end - begin);
    });
    inChunks(threaded, rest, kRowsATask,
             [&](int begin, int end) { subtractProduct(c, r, q, width, begin, end, rest, symmetric); });
    for (int k = 0; k < width; ++k) out = std::copy_n(q[k], rest, out);
    for (int k = 0; !symmetric && k < width; ++k) out = std::copy_n(r[k], rest, out);
    p = c;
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
  const double* entries = entries_.data() + front.firstEntry;
  const bool byR = kind_ == Kind::General && !transposed;
  for (const PivotBlock& pivots : front.pivots) {
    const int width = pivots.size(), rest = static_cast<int>(local.data() + local.size() - b) - width;
    const std::ptrdiff_t block = std::ptrdiff_t{width} * rest;
    if (byR) pivots.solve(b);
    subtractCombination(entries + (byR ? block : 0), width, rest, b, b + width);
    if (kind_ != Kind::General) pivots.solve(b);
    entries += kind_ == Kind::General ? 2 * block : block;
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
  const double* entries = entries_.data() + front.firstEntry + front.entries;
  for (std::size_t k = front.pivots.size(); k-- > 0;) {
    const int width = front.widths[k], rest = static_cast<int>(local.data() + local.size() - known);
    const std::ptrdiff_t block = std::ptrdiff_t{width} * rest;
    entries -= kind_ == Kind::General ? 2 * block : block;
    subtractDots(entries + (byR ? block : 0), width, rest, known, known - width);
    known -= width;
    if (byR) front.pivots[k].solveTransposed(known);
  }
  std::copy_n(local.data(), front.own.size(), x.data() + front.own.begin);
}

void Multifrontal::solve(double* values, bool transposed) const {
  Vector x(firstPlace_[firstPlace_.count() - 1]), rims(rimTotal_);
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
