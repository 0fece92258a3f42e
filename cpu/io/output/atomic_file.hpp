#pragma once

#include <filesystem>
#include <functional>

#include "cpu/io/output/text_writer.hpp"

namespace sofm::io {

/// Throws OutputError if replace_file() could not begin. Leaves no trace.
void check_replaceable(const std::filesystem::path& path);

/// Puts what `write` gives in the file's place, or throws OutputError and leaves the file as it
/// was. A link is followed and permissions are kept. A device or a pipe is simply written to.
void replace_file(const std::filesystem::path& path, const std::function<void(TextWriter&)>& write);

}  // namespace sofm::io
