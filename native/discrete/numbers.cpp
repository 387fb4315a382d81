#include "discrete/numbers.hpp"

namespace ocpc {
namespace {

double valueOf(Setting& setting, const Scalar& scalar, const Environment& environment) {
  const Summand summand{&setting.plan().general.numbers[scalar.index].form, &environment, {nullptr, scalar.instant}};
  const std::vector<Piece> pieces = piecesOf(setting, {&summand, 1}, &Form::value);
  return pieces.empty() ? 0 : pieces[0].number;
}

}  // namespace

double knownNumber(Setting& setting, const Scalar& scalar) { return valueOf(setting, scalar, setting.environment()); }

Vector scalarsAt(Setting& setting, const Layout& layout, const Vector& x, const std::vector<bool>& needed) {
  const std::vector<Scalar>& scalars = setting.plan().general.scalars;
  Vector values(scalars.size(), 0);
  for (Index s = 0; s < values.count(); ++s) {
    const Scalar& scalar = scalars[s];
    if (!needed[s]) continue;
    values[s] = scalar.kind == Scalar::Kind::Control
                    ? x[layout.at(kFirstControl + scalar.index, scalar.instant)]
                    : valueOf(setting, scalar, layout.bind(setting, x, scalar.instant));
  }
  return values;
}

ScalarProgram::ScalarProgram(const Setting& setting, const std::vector<int>& outputs)
    : setting_(setting),
      steps_(instructionsFor(setting.plan().values, outputs)),
      needed_(setting.plan().general.scalars.size()) {
  for (const int index : steps_) {
    const Instruction& instruction = setting.plan().values[index];
    if (instruction.op == Op::Scalar) needed_[instruction.args[0]] = true;
    if (operandCount(instruction.op) == 0 && instruction.op != Op::Scalar && instruction.op != Op::Const) {
      throw Fault("invalid-plan", "a function of numbers uses a field");
    }
  }
}

std::vector<double> ScalarProgram::run(const Vector& scalars) const {
  const Environment environment = setting_.environment();
  std::vector<double> results(environment.values.size());
  for (const int index : steps_) {
    const auto& [op, args, constant, detail] = environment.values[index];
    if (operandCount(op) == 0) {
      results[index] = op == Op::Const ? constant : scalars[args[0]];
    } else {
      results[index] =
          resultOf(environment, environment.values[index], {results[args[0]], results[args[1]], results[args[2]]});
    }
  }
  return results;
}

}  // namespace ocpc
