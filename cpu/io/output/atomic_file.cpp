#include "cpu/io/output/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <optional>
#include <random>
#include <system_error>
#include <utility>

#include <sofm/error.hpp>

namespace sofm::io {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const fs::path& path, int error = errno) {
  throw OutputError(fmt::format("{}: cannot be written: {}", path.string(),
                                std::generic_category().message(error)));
}

/// What a path leads to.
struct Target {
  /// With links followed, even one whose file does not exist yet.
  fs::path file;
  std::optional<struct stat> old;
  /// A device or a pipe, or a name such as /dev/stdout for a file that is open already.
  bool in_place = false;
};

Target find_target(const fs::path& path) {
  Target target{path, std::nullopt, false};
  if (struct stat status{}; ::stat(path.c_str(), &status) == 0) {
    if (S_ISDIR(status.st_mode)) fail(path, EISDIR);
    if (::access(path.c_str(), W_OK) != 0) fail(path);
    target.old = status;
    target.in_place = !S_ISREG(status.st_mode);
  } else if (errno != ENOENT || !path.has_filename()) {
    fail(path);
  }
  std::error_code error;
  while (!target.in_place && fs::is_symlink(target.file, error)) {
    const fs::path folder = target.file.parent_path();
    target.in_place = folder == "/dev/fd" || folder == "/proc/self/fd";
    target.file = folder / fs::read_symlink(target.file, error);
    if (error) fail(path, error.value());
  }
  return target;
}

/// The new content on its way. Unless it is committed, nothing of it remains.
class Draft {
 public:
  Draft(fs::path path, Target target) : path_(std::move(path)), target_(std::move(target)) {
    if (target_.in_place) {
      descriptor_ = ::open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    } else {
      open_temporary();
    }
    if (descriptor_ < 0) fail(path_);
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    ::close(descriptor_);
    if (named_) ::unlink(temporary_.c_str());
  }

  void write(std::string_view text) const {
    while (!text.empty()) {
      const ssize_t count = ::write(descriptor_, text.data(), text.size());
      if (count < 0 && errno != EINTR) fail(path_);
      if (count > 0) text.remove_prefix(count);
    }
  }

  void commit() {
    if (target_.in_place) return;
    if (target_.old) {
      // Only some users may give a file away, and some file systems have no permissions.
      [[maybe_unused]] const int owned =
          ::fchown(descriptor_, target_.old->st_uid, target_.old->st_gid);
      ::fchmod(descriptor_, target_.old->st_mode & 0777);
    }
    // Some file systems report a full disk only here.
    if (::fsync(descriptor_) != 0 && errno != EINVAL) fail(path_);
    if (!named_ && ::linkat(AT_FDCWD, descriptor_path().c_str(), AT_FDCWD, temporary_.c_str(),
                            AT_SYMLINK_FOLLOW) != 0) {
      fail(path_);
    }
    named_ = true;
    if (::rename(temporary_.c_str(), target_.file.c_str()) != 0) fail(path_);
    named_ = false;
  }

 private:
  void open_temporary() {
    const fs::path folder = target_.file.has_parent_path() ? target_.file.parent_path() : ".";
    const mode_t mode = target_.old ? target_.old->st_mode & 0777 : 0666;
    std::random_device random;
    temporary_ = folder / fmt::format(".sofm-{:08x}{:08x}", random(), random());
#ifdef O_TMPFILE
    // A file without a name vanishes even if the process is killed.
    descriptor_ = ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
    if (descriptor_ >= 0 && ::access(descriptor_path().c_str(), F_OK) == 0) return;
    if (descriptor_ >= 0) ::close(descriptor_);
#endif
    descriptor_ = ::open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
    named_ = descriptor_ >= 0;
  }

  [[nodiscard]] std::string descriptor_path() const {
    return fmt::format("/proc/self/fd/{}", descriptor_);
  }

  fs::path path_;
  Target target_;
  fs::path temporary_;
  int descriptor_ = -1;
  bool named_ = false;
};

}  // namespace

void check_replaceable(const fs::path& path) {
  // Opening a pipe would wait for its reader, and closing it would end the reader's input.
  if (Target target = find_target(path); !target.in_place) {
    const Draft trial(path, std::move(target));
  }
}

void replace_file(const fs::path& path, const std::function<void(TextWriter&)>& write) {
  Draft draft(path, find_target(path));
  TextWriter out([&](std::string_view text) { draft.write(text); });
  write(out);
  out.flush();
  draft.commit();
}

}  // namespace sofm::io
