// Linear interpolation on the Delaunay tetrahedra of scattered samples.
#pragma once

#include <memory>

#include "fem/sample_table.hpp"

namespace ocpc::samples {

/// `data` must outlive the table.
std::unique_ptr<SampleTable> makeSolidTable(const SampleData& data);

}  // namespace ocpc::samples
