#include "discrete/derived_data.hpp"

#include "discrete/numbers.hpp"
#include "discrete/state_equation.hpp"

namespace ocpc {

void updateDerivedData(Setting& setting, double tolerance) {
  const AssemblyPlan& plan = setting.plan();
  for (const Instruction& instruction : plan.values) {
    const int index = instruction.args[0];
    if (instruction.op == Op::Scalar && plan.general.scalars[index].kind == Scalar::Kind::Known) {
      setting.knownNumbers[index] = knownNumber(setting, plan.general.scalars[index]);
    }
    if (instruction.op != Op::Response) continue;
    const Layout layout(setting.mesh.nodeCount(), plan.general.times, {}, 0);
    StateEquation equation(setting, layout, plan.general.responses[index], tolerance);
    setting.refresh("response", setting.responses[index], equation.key(&Form::value), [&] {
      Vector state(layout.size, 0);
      try {
        equation.solveCold(state);
      } catch (const Trouble& trouble) {
        throw Fault("no-response", std::string("this response cannot be found: ") + trouble.what(),
                    plan.responses[index].origin);
      }
      if (setting.mesh.halo) setting.mesh.halo->fill(state.data());
      return Setting::Response{std::move(state)};
    });
  }
}

}  // namespace ocpc
