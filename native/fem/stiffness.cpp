// The stiffness matrix, and the mass matrix beside it.
#include <mutex>

#include "fem/assembly.hpp"
#include "mesh/geometry.hpp"
#include "support/simd.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

template <int D>
using Tensor = std::array<Point<D>, D>;

struct Spread {
  double least = HUGE_VAL, greatest = 0, anisotropy = 1;

  void include(const Spread& other) {
    least = std::min(least, other.least);
    greatest = std::max(greatest, other.greatest);
    anisotropy = std::max(anisotropy, other.anisotropy);
  }
};

/// Sylvester's test, and then λ_max ≈ tr A / D and λ_min ≈ D / tr A⁻¹, which are exact for a multiple of I.
template <int D>
std::optional<Spread> spreadIfPositive(Tensor<D> a) {
  double mean = 0;
  for (int r = 0; r < D; ++r) mean += a[r][r] / D;
  if (!(mean > 0)) return std::nullopt;
  for (auto& row : a) {
    for (double& entry : row) entry /= mean;
  }
  const double minor = a[0][0] * a[1][1] - a[0][1] * a[1][0];
  double determinant = minor, cofactors = D;
  if constexpr (D == 3) {
    determinant = dot(a[0], cross(a[1], a[2]));
    cofactors = minor + a[0][0] * a[2][2] - a[0][2] * a[2][0] + a[1][1] * a[2][2] - a[1][2] * a[2][1];
  }
  if (!(a[0][0] > 0 && minor > 0 && determinant > 0)) return std::nullopt;
  const double ratio = cofactors / (D * determinant);
  return Spread{mean / ratio, mean, ratio};
}

/// A's mean over each cell of a batch, checked at every point.
template <int D>
class Diffusion {
 public:
  Diffusion(const Program& program, const Environment& environment, bool scalar, int origin)
      : evaluator_(program, environment), scalar_(scalar), origin_(origin) {}

  void run(std::span<const Index> cells) {
    const int points = evaluator_.run({Sites::Quadrature, Entity::Cells, cells});
    for (int entry = 0; entry < (scalar_ ? 1 : D * D); ++entry) evaluator_.requireFinite(entry, origin_);
    for (int point = 0; point < points; ++point) {
      if (scalar_) {
        checkScalar(point);
      } else if constexpr (D > 1) {
        checkTensor(point);
      }
    }
  }

  /// A times each of a cell's vectors.
  [[nodiscard]] std::array<Point<D>, D + 1> times(std::size_t cell, std::array<Point<D>, D + 1> vectors) const {
    if (scalar_) {
      const double value = mean(0, cell);
      for (auto& vector : vectors) {
        for (double& entry : vector) entry *= value;
      }
      return vectors;
    }
    Tensor<D> a;
    for (int entry = 0; entry < D * D; ++entry) a[entry / D][entry % D] = mean(entry, cell);
    for (auto& vector : vectors) {
      const Point<D> given = vector;
      for (int r = 0; r < D; ++r) vector[r] = dot(a[r], given);
    }
    return vectors;
  }

  Spread spread;

 private:
  [[nodiscard]] double mean(int entry, std::size_t cell) const {
    const double* values = evaluator_.output(entry) + cell * (D + 1);
    double sum = 0;
    for (int v = 0; v <= D; ++v) sum += values[v];
    return sum * (1.0 / (D + 1));
  }

  void checkScalar(int point) {
    const double value = evaluator_.output(0)[point];
    if (!(value > 0)) refuse("not-elliptic", "the coefficient is " + numberText(value), point);
    spread.least = std::min(spread.least, value);
    spread.greatest = std::max(spread.greatest, value);
  }

  void checkTensor(int point) {
    Tensor<D> a;
    for (int entry = 0; entry < D * D; ++entry) a[entry / D][entry % D] = evaluator_.output(entry)[point];
    for (int r = 1; r < D; ++r) {
      for (int c = 0; c < r; ++c) {
        if (std::abs(a[r][c] - a[c][r]) > 1e-12 * (std::abs(a[r][r]) + std::abs(a[c][c]))) {
          refuse("not-symmetric", "the matrix is not symmetric", point);
        }
      }
    }
    const auto here = spreadIfPositive<D>(a);
    if (!here) refuse("not-elliptic", "the matrix is not positive definite", point);
    spread.include(*here);
  }

  [[noreturn, gnu::noinline]] void refuse(const char* code, const std::string& what, int point) {
    throw Fault(code, what + " at " + evaluator_.where(point), origin_);
  }

  Evaluator evaluator_;
  bool scalar_;
  int origin_;
};

/// K_vw += |T| ∇φᵥ·Ā∇φ_w and M_vw += |T| / ((D + 1)(D + 2)), above the diagonal.
template <int D>
void addCell(const Pattern& graph, const Index* nodes, const CellShape<D>& shape, Entries* stiffness, Entries* mass,
             const Point<D>* fluxes) {
  const double measure = shape.measure(), weight = CellShape<D>::kUnitMeasure / std::abs(shape.determinant);
  for (int v = 0; v <= D; ++v) {
    for (int w = 0; w < v; ++w) {
      const Index position = upperPosition(graph, nodes[v], nodes[w]);
      if (stiffness != nullptr) stiffness->values[position] += weight * dot(fluxes[v], shape.normals[w]);
      if (mass != nullptr) mass->values[position] += measure * (1.0 / ((D + 1) * (D + 2)));
    }
    if (mass != nullptr) mass->rowSum[nodes[v]] += measure * (1.0 / (D + 1));
  }
}

}  // namespace

Stiffness Assembler::stiffness(const Environment& environment, std::span<const int> diffusion, int origin,
                               const Coefficient& reaction) {
  Entries entries = zeroEntries(), massEntries = mass_ ? Entries{} : zeroEntries();
  Entries* mass = mass_ ? nullptr : &massEntries;
  const Program program(environment.values, diffusion);
  Spread spread;
  std::mutex spreadLock;
  withDimension(mesh_.dimension, [&](auto d) {
    cells_.run([&](Index begin, Index end) {
      Diffusion<d> coefficient(program, environment, diffusion.size() == 1, origin);
      forEachBatch(
          begin, end, [](Index) { return true; },
          [&](std::span<const Index> cells) {
            coefficient.run(cells);
            vectorised([&] {
              for (std::size_t k = 0; k < cells.size(); ++k) {
                const Index* nodes = mesh_.cells.data() + std::ptrdiff_t{cells[k]} * (d + 1);
                const CellShape<d> shape(mesh_, nodes);
                addCell<d>(*mesh_.graph, nodes, shape, &entries, mass, coefficient.times(k, shape.normals).data());
              }
            });
          });
      const std::lock_guard guard(spreadLock);
      spread.include(coefficient.spread);
    });
  });
  if (mass != nullptr) mass_ = completed(std::move(massEntries));
  addMass(environment, reaction, entries);
  return {completed(std::move(entries)), spread.greatest / spread.least, spread.anisotropy, spread.least};
}

const std::shared_ptr<const Entries>& Assembler::mass() {
  if (mass_) return mass_;
  Entries entries = zeroEntries();
  withDimension(mesh_.dimension, [&](auto d) {
    cells_.run([&](Index begin, Index end) {
      vectorised([&] {
        for (Index cell = begin; cell < end; ++cell) {
          const Index* nodes = mesh_.cells.data() + std::ptrdiff_t{cell} * (d + 1);
          addCell<d>(*mesh_.graph, nodes, CellShape<d>(mesh_, nodes), nullptr, &entries, nullptr);
        }
      });
    });
  });
  mass_ = completed(std::move(entries));
  return mass_;
}

}  // namespace ocpc
