// Times the hot kernels on the Laplacian of a square and of a cube, beside the STREAM triad on the same threads.
// Prints one line of JSON for each. A kernel's bytes are those of the arrays that it must read or write once.
#include <cstdio>
#include <functional>

#include "control/newton.hpp"
#include "fem/assembly.hpp"
#include "support/stopwatch.hpp"

namespace ocpc {
namespace {

double medianSeconds(const std::function<void()>& kernel) {
  std::vector<double> times(15);
  for (double& seconds : times) {
    const Stopwatch clock;
    kernel();
    seconds = clock.seconds();
  }
  std::ranges::sort(times);
  return times[times.size() / 2];
}

void report(const char* kernel, int dimension, int threads, double bytes, const std::function<void()>& run) {
  std::printf("{\"kernel\":\"%s\",\"dimension\":%d,\"threads\":%d,\"bytes\":%.0f,\"seconds\":%g}\n", kernel, dimension,
              threads, bytes, medianSeconds(run));
}

void timeTriad(int threads) {
  constexpr Index kSize = 1 << 24;
  Vector a(kSize, 0);
  const Vector b(kSize, 1), c(kSize, 2);
  report("triad", 0, threads, 24.0 * kSize, [&] {
    parallelChunks(
        kSize,
        [a = a.data(), b = b.data(), c = c.data()](Index begin, Index end) {
          vectorised([=] {
            for (Index i = begin; i < end; ++i) a[i] = b[i] + 3 * c[i];
          });
        },
        1 << 16);
  });
}

void timeKernels(int dimension, int threads) {
  const std::vector<double> lower(dimension, 0), upper(dimension, 1);
  const Mesh mesh = gridMesh(evenLines(lower, upper, std::vector<Index>(dimension, dimension == 2 ? 1024 : 100)));
  const Index n = mesh.nodeCount();
  Assembler assembler(mesh);
  const std::vector<Instruction> one{{Op::Const, {}, 1}};
  Mask fixed(n, 0);
  for (const Index node : mesh.facets) fixed[node] = 1;
  const auto stiffness = assembler.stiffness({mesh, one}, std::array{0}, -1, {}).matrix;
  const Matrix mass(assembler.mass(), 1);
  const Field volume(assembler.mass()->rowSum.clone());
  const Hierarchy hierarchy(stiffness, std::move(fixed), volume, mesh.nestings);
  const double links = hierarchy.levels[0].links.bytes(), entries = mesh.graph->column.count();

  Multigrid multigrid(hierarchy, 0);
  multigrid.couple([&](Index i) { return Coupling{0, volume[i], volume[i]}; });
  const Pairs b(n, Pair{1, 1});
  Pairs x(n, Pair{});
  report("smoother", dimension, threads, links + 36.0 * n, [&] { multigrid.smooth(0, b, x, false); });
  report("coupled product", dimension, threads, links + 32.0 * n, [&] { multigrid.multiply(b, x); });

  const DiscreteProblem problem{&hierarchy, 0,       mass,    mass,      mass.times(1e-3), Field(),
                                volume,     Field(), Field(), Field(-1), Field(1),         volume};
  Iterate iterate(n);
  Newton newton(problem, {}, {}, iterate);
  report("residuals", dimension, threads, 20 * entries + 61.0 * n, [&] { newton.computeResiduals(); });
  report("control projection", dimension, threads, 2 * 12 * entries + 75.0 * n, [&] { newton.project(1); });
}

}  // namespace
}  // namespace ocpc

int main() {
  for (const int threads : {1, 2}) {
    const ocpc::ExecutionScope scope(threads, nullptr);
    ocpc::timeTriad(threads);
    for (const int dimension : {2, 3}) ocpc::timeKernels(dimension, threads);
  }
}
