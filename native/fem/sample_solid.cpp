#include "fem/sample_solid.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "fem/sample_box_tree.hpp"
#include "fem/sample_geometry.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

namespace ocpc::samples {
namespace {

/// How far five digits may put a sample off its face, relative to the extent of all.
constexpr double kRoughness = 5e-5;
/// A sliver is also this much thinner than its shortest edge, and than the hull.
constexpr double kFlatness = 1e-2;
/// The last point's tetrahedron is a better start than the tree's only if it is this near.
constexpr int kShortWalk = 6;

/// Face 4 t + k is the one opposite corner k of tetrahedron t.
class SolidTable final : public SampleTable {
 public:
  explicit SolidTable(const SampleData& data)
      : data_(data), count_(static_cast<int>(data.tetrahedra.size() / 4)), peeled_(count_, 0) {
    Box all;
    for (std::size_t i = 0; i < data.values.size(); ++i) all.include(point(static_cast<int>(i)));
    const double extent = length(minus(all.high, all.low));
    const double depth = std::min(kRoughness * extent, kFlatness * measureHull());
    slack_ = std::max(kSlack * extent, depth);
    peelSlivers(depth);
    plantTrees();
  }

  bool evaluate(const std::array<const double*, 3>& coordinates, int count, double* values) const override {
    bool outside = false;
    Found found;
    for (int i = 0; i < count; ++i) {
      const Vec p{coordinates[0][i], coordinates[1][i], coordinates[2][i]};
      if (found.cell >= 0) found = walk(found.cell, p, kShortWalk);
      if (!found.isOnlyAnswer()) found = walk(starts_.near(p), p, count_);
      if (found.cell >= 0 && peeled_[found.cell] == 0) {
        values[i] = interpolate(found);
        continue;
      }
      const auto [value, offset] = nearestOnRim(p);
      const bool isOnRim = found.cell >= 0 || length(offset) <= slack_;
      // The step from the rim keeps linear data exact where slivers were peeled off.
      values[i] = isOnRim ? value + dot(meanGradient_, offset) : value;
      outside = outside || !isOnRim;
    }
    return outside;
  }

 private:
  struct Found {
    int cell = -1;
    Weights weights;

    /// Whether the point is so far inside that every walk, rounding and all, would end here.
    [[nodiscard]] bool isOnlyAnswer() const {
      return cell >= 0 && weights.of[weights.least()] > 1e-6 * weights.total() + weights.error;
    }
  };

  [[nodiscard]] Vec point(int index) const {
    const double* at = &data_.points[3 * static_cast<std::size_t>(index)];
    return {at[0], at[1], at[2]};
  }

  [[nodiscard]] std::array<Vec, 4> corners(int cell) const {
    const std::int32_t* at = &data_.tetrahedra[4 * static_cast<std::size_t>(cell)];
    return {point(at[0]), point(at[1]), point(at[2]), point(at[3])};
  }

  [[nodiscard]] int sampleOf(int face, int k) const { return data_.tetrahedra[face - face % 4 + kFaces[face % 4][k]]; }

  [[nodiscard]] std::array<Vec, 3> triangle(int face) const {
    return {point(sampleOf(face, 0)), point(sampleOf(face, 1)), point(sampleOf(face, 2))};
  }

  [[nodiscard]] Vec valuesOn(int face) const {
    return {data_.values[sampleOf(face, 0)], data_.values[sampleOf(face, 1)], data_.values[sampleOf(face, 2)]};
  }

  /// Outward, and twice the face's area long.
  [[nodiscard]] Vec normal(int face) const {
    const auto [a, b, c] = triangle(face);
    return cross(minus(b, a), minus(c, a));
  }

  /// Among Delaunay's tetrahedra, leaving by any face that hides p never leads round in a circle.
  [[nodiscard]] Found walk(int cell, const Vec& p, int steps) const {
    for (; cell >= 0 && steps > 0; --steps) {
      const Weights weights = weightsIn(corners(cell), p);
      const int exit = weights.least();
      if (weights.of[exit] >= -weights.error) return {cell, weights};
      cell = data_.neighbours[4 * cell + exit];
    }
    return {};
  }

  [[nodiscard]] double interpolate(const Found& found) const {
    double sum = 0;
    double total = 0;
    for (int k = 0; k < 4; ++k) {
      const double share = std::max(found.weights.of[k], std::numeric_limits<double>::min());
      sum += share * data_.values[data_.tetrahedra[4 * found.cell + k]];
      total += share;
    }
    return sum / total;
  }

  /// The value at the nearest point, and the way from there to p.
  [[nodiscard]] std::pair<double, Vec> nearestOnRim(const Vec& p) const {
    TriangleFoot best;
    int nearest = 0;
    rim_.search(p, [&](int face) {
      const TriangleFoot foot = footOnTriangle(triangle(face), p);
      if (foot.squaredDistance < best.squaredDistance) {
        best = foot;
        nearest = face;
      }
      return best.squaredDistance;
    });
    return {dot(best.weights, valuesOn(nearest)), best.offset};
  }

  /// Finds the mean gradient by Gauss's theorem, and returns the hull's volume over its area.
  double measureHull() {
    double volume = 0;
    double area = 0;
    Vec flux{};
    for (int face = 0; face < 4 * count_; ++face) {
      if (data_.neighbours[face] >= 0) continue;
      const Vec outward = normal(face);
      const Vec value = valuesOn(face);
      volume += dot(outward, minus(point(sampleOf(face, 0)), point(0))) / 6;
      area += length(outward) / 2;
      flux = plusTimes(flux, ((value[0] + value[1] + value[2]) / 3 - data_.values[0]) / 2, outward);
    }
    if (!(volume > 0)) return 0;
    meanGradient_ = {flux[0] / volume, flux[1] / volume, flux[2] / volume};
    return volume / area;
  }

  [[nodiscard]] bool isSliver(int cell, double depth) const {
    const std::array<Vec, 4> at = corners(cell);
    double largestFace = 0;
    for (int k = 0; k < 4; ++k) {
      largestFace = std::max(largestFace, length(normal(4 * cell + k)));
      for (int j = 0; j < k; ++j) depth = std::min(depth, kFlatness * length(minus(at[k], at[j])));
    }
    // Rounding leaves four points in a row with no face to measure a height from.
    const double noise =
        1e-14 * length(minus(at[1], at[0])) * length(minus(at[2], at[0])) * length(minus(at[3], at[0]));
    return dot(normal(4 * cell), minus(at[1], at[0])) < depth * largestFace + noise;
  }

  /// Samples on a slanted face are never quite in a plane, so their hull skips most, and wide slivers cover them.
  void peelSlivers(double depth) {
    std::vector<int> exposed;
    for (int face = 0; face < 4 * count_; ++face) {
      if (data_.neighbours[face] < 0) exposed.push_back(face / 4);
    }
    for (int left = count_; !exposed.empty() && left > 1;) {
      const int cell = exposed.back();
      exposed.pop_back();
      if (cell < 0 || peeled_[cell] != 0 || !isSliver(cell, depth)) continue;
      peeled_[cell] = 1;
      if (--left % 4096 == 0) throwIfCancelled();
      for (int k = 0; k < 4; ++k) exposed.push_back(data_.neighbours[4 * cell + k]);
    }
  }

  void plantTrees() {
    std::vector<BoxTree::Item> faces;
    std::vector<BoxTree::Item> starts;
    std::vector<std::uint8_t> hasStart(data_.values.size(), 0);
    for (int face = 0; face < 4 * count_; ++face) {
      if (peeled_[face / 4] != 0) continue;
      if (const int sample = data_.tetrahedra[face]; std::exchange(hasStart[sample], 1) == 0) {
        starts.push_back({{point(sample), point(sample)}, face / 4});
      }
      if (const int beyond = data_.neighbours[face]; beyond < 0 || peeled_[beyond] != 0) {
        faces.push_back({{}, face});
        for (const Vec& corner : triangle(face)) faces.back().box.include(corner);
      }
    }
    if (faces.empty()) throw Fault("invalid-plan", "the samples have no hull");
    rim_ = BoxTree(std::move(faces));
    starts_ = BoxTree(std::move(starts));
  }

  const SampleData& data_;
  int count_;
  std::vector<std::uint8_t> peeled_;
  /// The faces round the tetrahedra that are left.
  BoxTree rim_;
  /// A tetrahedron at each sample.
  BoxTree starts_;
  Vec meanGradient_{};
  double slack_ = 0;
};

}  // namespace

std::unique_ptr<SampleTable> makeSolidTable(const SampleData& data) { return std::make_unique<SolidTable>(data); }

}  // namespace ocpc::samples
