#pragma once

#include <vector>

#include "cpu/io/table/column_names.hpp"
#include "cpu/io/table/columns.hpp"

namespace sofm::io {

/// Among the columns that `chosen` has no use for yet, finds those of the ids and of the labels.
void choose_names(const Layout& layout, const std::vector<Meaning>& meanings, Columns& chosen);

}  // namespace sofm::io
