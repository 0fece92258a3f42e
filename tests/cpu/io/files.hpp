#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include <sofm/io.hpp>

namespace sofm::test {

using Numbers = std::vector<double>;

/// Reads the bytes as a file named "input".
Document parse(std::string_view bytes, const ReadOptions& options = {});
/// The message of the InputError, or "accepted".
std::string refusal(std::string_view bytes, const ReadOptions& options = {});

ReadOptions as_matrix();
ReadOptions with_columns(std::vector<std::string> columns);

/// What write_result() gives for that tour.
std::string written(Format format, const Document& document, const Tour& tour,
                    const Route& route = {});
Result result_of(const Document& document, const Tour& tour, const Route& route = {});

std::string gzip(std::string_view bytes);
std::string contents_of(const std::filesystem::path& path);

/// An empty folder that is removed with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path add(const std::string& name, std::string_view bytes);
  /// The names of what it holds, sorted.
  [[nodiscard]] std::vector<std::string> list() const;

 private:
  std::filesystem::path path_;
};

}  // namespace sofm::test
