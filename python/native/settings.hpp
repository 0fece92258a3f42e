#pragma once

#include <nanobind/nanobind.h>

#include <string_view>

#include <sofm/options.hpp>

namespace sofm::python {

namespace nb = nanobind;

/// By the name that to_string() gives it. Throws InputError, which lists the names.
Metric metric_named(std::string_view name);

/// From the keywords of sofm_tsp.solve(), without the callback. Throws InputError.
Options options_from(const nb::dict& settings);

}  // namespace sofm::python
