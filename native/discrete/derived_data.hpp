// The data of a plan that take a solve or an integral of their own.
#pragma once

#include "discrete/setting.hpp"

namespace ocpc {

/// Works out the responses and the known numbers, each after those that it uses.
void updateDerivedData(Setting& setting, double tolerance);

}  // namespace ocpc
