#include "binding/read_plan.hpp"

namespace ocpc::binding {
namespace {

template <class Read>
auto unlessNull(const Reader& source, const Read& read) {
  return source.isNull() ? std::nullopt : std::optional(read(source));
}

FormEntry readEntry(const Reader& entry) {
  const auto item = [&](std::uint32_t k) { return entry.at(k).integer(); };
  return {{item(0), item(1)}, {item(2), item(3)}, item(4)};
}

Form readForm(const Reader& source) {
  return {source["rule"].choice<Form::Rule>({"quadrature", "nodes", "points", "once"}),
          source["where"].integer(),
          source["origin"].integer(),
          source["value"].list(readEntry),
          source["slope"].list(readEntry),
          source["curvature"].list(readEntry)};
}

EquationPlan readEquation(const Reader& source) {
  return {source["weak"].list(readForm),
          source["dirichlet"].list(readForm),
          unlessNull(source["initial"], readForm),
          source["leastDiffusion"].integer(),
          source["meanDiffusion"].integer(),
          source["peclet"].integer(),
          unlessNull(source["capacity"], readPlaced),
          source["origin"].integer(),
          source["linear"].boolean()};
}

Outer readOuter(const Reader& source) {
  const auto read = [](const Reader& entry) {
    return OuterEntry{entry.at(0).integer(), entry.at(1).integer(), entry.at(2).integer()};
  };
  return {readPlaced(source), source["slope"].list(read), source["curvature"].list(read)};
}

Constraint readConstraint(const Reader& source) {
  return {source["equality"].boolean(),     source["origin"].integer(),     unlessNull(source["pointwise"], readForm),
          source["firstInstant"].integer(), source["rows"].list(readOuter), source["control"].integer(),
          source["bound"].integer()};
}

}  // namespace

Placed readPlaced(const Reader& source) { return {source["value"].integer(), source["origin"].integer()}; }

ControlPlan readControl(const Reader& source) {
  return {source["part"].integer(), readPlaced(source["lower"]), readPlaced(source["upper"]),
          source["space"].choice<bool>({"all", "interior"}), source["origin"].integer()};
}

GeneralPlan readGeneralPlan(const Reader& plan) {
  GeneralPlan general;
  general.times = plan["times"].list([](const Reader& time) { return time.number(); });
  general.controls = plan["controls"].list([](const Reader& source) {
    return Control{readControl(source), source["uniform"].boolean(), source["steady"].boolean(),
                   unlessNull(source["start"], readPlaced)};
  });
  general.equation = readEquation(plan["equation"]);
  general.responses = plan["responses"].list(readEquation);
  general.start = unlessNull(plan["start"], readPlaced);
  general.numbers = plan["numbers"].list([](const Reader& source) {
    return Number{readForm(source), source["kink"].boolean()};
  });
  general.scalars = plan["scalars"].list([](const Reader& source) {
    return Scalar{source.at(0).choice<Scalar::Kind>({"number", "known", "control"}), source.at(1).integer(),
                  source.at(2).integer()};
  });
  general.cost = readOuter(plan["cost"]);
  general.constraints = plan["constraints"].list(readConstraint);
  general.outputs = plan["outputs"].list([](const Reader& value) { return value.integer(); });
  general.quadratic = plan["quadratic"].boolean();
  general.convex = plan["convex"].boolean();
  return general;
}

}  // namespace ocpc::binding
