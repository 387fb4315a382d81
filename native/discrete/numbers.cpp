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

void ScalarProgram::measure(const Layout& layout, const Vector& x, int instant, Vector& scalars) const {
  for (const Index s : needed_[instant]) {
    const Scalar& scalar = setting_.plan().general.scalars[s];
    scalars[s] = scalar.kind == Scalar::Kind::Control ? fromLead(x[layout.at(kFirstControl + scalar.index, instant)])
                                                      : valueOf(setting_, scalar, layout.bind(setting_, x, instant));
  }
}

ScalarProgram::ScalarProgram(Setting& setting, const std::vector<int>& outputs)
    : setting_(setting),
      steps_(instructionsFor(setting.plan().values, outputs)),
      needed_(setting.plan().general.times.size()) {
  for (const int index : steps_) {
    const Instruction& instruction = setting.plan().values[index];
    if (instruction.op == Op::Scalar)
      needed_[setting.plan().general.scalars[instruction.args[0]].instant].push_back(instruction.args[0]);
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
