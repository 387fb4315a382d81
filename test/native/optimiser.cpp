#include <doctest/doctest.h>

#include "plane_problem.hpp"

using namespace ocpc;

namespace {

Iterand minimumOf(PlaneProblem problem, std::array<double, 2> start) {
  Iterand iterand{problem.settle(Vector::copyOf(start.data(), 2)), Vector(1, 0)};
  Monitor monitor({});
  REQUIRE(minimise(problem, {1e-10, 300}, 1, iterand, monitor).verdict.status == Status::Converged);
  return iterand;
}

doctest::Approx near(double value) { return doctest::Approx(value).epsilon(1e-8); }

Jet idleRow(double a, double) { return {a - 50, {1, 0}}; }
Jet unitCircle(double a, double b) { return {a * a + b * b - 1, {2 * a, 2 * b}, {2, 0, 2}}; }

Function distanceTo(double p, double q) {
  return [=](double a, double b) {
    return Jet{((a - p) * (a - p) + (b - q) * (b - q)) / 2, {a - p, b - q}, {1, 0, 1}};
  };
}

}  // namespace

TEST_CASE("it follows Rosenbrock's curved valley") {
  const auto valley = [](double a, double b) {
    const double off = b - a * a;
    return Jet{100 * off * off + (1 - a) * (1 - a),
               {-400 * a * off - 2 * (1 - a), 200 * off},
               {800 * a * a - 400 * off + 2, -400 * a, 200}};
  };
  const Iterand found = minimumOf({valley, idleRow}, {-1.2, 1});
  CHECK(found.point.x[0] == near(1));
  CHECK(found.point.x[1] == near(1));
  CHECK(found.multipliers[0] == 0);
}

TEST_CASE("it projects onto a circle from outside and, as an equality, from inside") {
  const Iterand outside = minimumOf({distanceTo(3, 4), unitCircle}, {0, 0});
  CHECK(outside.point.x[0] == near(0.6));
  CHECK(outside.multipliers[0] == near(2));
  const Iterand inside = minimumOf({distanceTo(0.3, 0.4), unitCircle, true}, {1, 0});
  CHECK(inside.point.x[1] == near(0.8));
  CHECK(inside.multipliers[0] == near(-0.25));
}

TEST_CASE("it ends exactly on a bound, and exactly on the kink of the L1 term") {
  const Iterand found = minimumOf({distanceTo(12, 0.4), idleRow, false, 0.5}, {1, 1});
  CHECK(found.point.x[0] == 10);
  CHECK(found.point.x[1] == 0);
}

TEST_CASE("it converges where a constraint binds with no multiplier") {
  const Iterand found = minimumOf({distanceTo(0.6, 0.8), unitCircle}, {0, 0});
  CHECK(found.point.x[0] == near(0.6));
  CHECK(found.multipliers[0] < 1e-9);
}

TEST_CASE("it leaves a saddle") {
  const auto wells = [](double a, double b) {
    return Jet{
        (a * a - 1) * (a * a - 1) + (b - 1) * (b - 1), {4 * a * (a * a - 1), 2 * (b - 1)}, {12 * a * a - 4, 0, 2}};
  };
  CHECK(std::abs(minimumOf({wells, idleRow}, {0, 1}).point.x[0]) == near(1));
}

TEST_CASE("it shortens a step that leaves the cost's domain") {
  const auto logarithmic = [](double a, double b) {
    return Jet{a - std::log(a) + (b - 1) * (b - 1), {1 - 1 / a, 2 * (b - 1)}, {1 / (a * a), 0, 2}};
  };
  CHECK(minimumOf({logarithmic, idleRow}, {8, 0}).point.x[0] == near(1));
}
