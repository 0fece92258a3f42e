#pragma once

#include <stdexcept>

#include <sofm/export.hpp>

namespace sofm {

/// Base of what the library throws, apart from std::bad_alloc and a callback's own exceptions.
class SOFM_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file, instance or option is wrong. The message names the place and the cause.
class SOFM_API InputError : public Error {
 public:
  using Error::Error;
};

/// There is no usable GPU, its memory ran out, or a CUDA call failed.
class SOFM_API DeviceError : public Error {
 public:
  using Error::Error;
};

/// A file could not be written. Its former content is left whole.
class SOFM_API OutputError : public Error {
 public:
  using Error::Error;
};

}  // namespace sofm
