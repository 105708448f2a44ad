#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <iostream>
#include <random>
#include <set>
#include <system_error>

#include "corbel/errors.hpp"
#include "corbel/files.hpp"
#include "io/leftover.hpp"

namespace corbel {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(const fs::path& file, int cause) {
  throw InputError(
      Location{file.string()},
      "cannot write the file: " + std::generic_category().message(cause != 0 ? cause : EIO));
}

bool is_open_as(const fs::path& file, int descriptor) {
  struct stat named {};
  struct stat opened {};
  return stat(file.c_str(), &named) == 0 && fstat(descriptor, &opened) == 0 &&
         named.st_dev == opened.st_dev && named.st_ino == opened.st_ino;
}

/// Devices, pipes and the standard streams cannot be replaced. Throws if the file is there and
/// takes no writing at all.
bool is_written_in_place(const fs::path& file) {
  if (is_open_as(file, STDOUT_FILENO) || is_open_as(file, STDERR_FILENO)) {
    return true;
  }
  struct stat status {};
  if (stat(file.c_str(), &status) != 0) {
    if (errno != ENOENT || !file.has_filename()) {
      cannot_write(file, errno);
    }
    return false;
  }
  if (S_ISDIR(status.st_mode)) {
    cannot_write(file, EISDIR);
  }
  if (access(file.c_str(), W_OK) != 0) {
    cannot_write(file, errno);
  }
  return !S_ISREG(status.st_mode);
}

/// Where the name leads, also through a link whose target is not there yet.
fs::path link_target(fs::path file) {
  std::error_code ignored;
  for (int links = 0; links < 40 && fs::is_symlink(file, ignored); ++links) {
    file = file.parent_path() / fs::read_symlink(file, ignored);
  }
  return file;
}

/// A new file beside `file`, which takes its place or else vanishes.
class Draft {
 public:
  explicit Draft(const fs::path& file)
      : file_(file), target_(link_target(file)), draft_([&] { return create(); }) {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { close(descriptor_); }

  [[nodiscard]] const std::string& path() const { return draft_.path(); }

  void replace_target() const {
    if (struct stat old{}; stat(target_.c_str(), &old) == 0) {
      fchmod(descriptor_, old.st_mode & 0777);
    }
    if (fsync(descriptor_) != 0 || rename(path().c_str(), target_.c_str()) != 0) {
      cannot_write(file_, errno);
    }
  }

 private:
  detail::Leftover::Thing create() {
    const fs::path name =
        target_.parent_path() / (".corbel-" + std::to_string(std::random_device()()));
    descriptor_ = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0) {
      cannot_write(file_, errno);
    }
    return {.path = name};
  }

  fs::path file_;
  fs::path target_;
  int descriptor_ = -1;
  detail::Leftover draft_;
};

}  // namespace

bool is_standard_output(const fs::path& file) { return is_open_as(file, STDOUT_FILENO); }

void write_file(const fs::path& file, const std::function<void(std::ostream&)>& write) {
  const auto write_to = [&](std::ostream&& out) {
    if (out) {
      errno = 0;
      write(out);
    }
    if (!out.flush()) {
      cannot_write(file, errno);
    }
  };
  if (is_standard_output(file)) {
    write_to(std::ostream(std::cout.rdbuf()));
  } else if (is_open_as(file, STDERR_FILENO)) {
    write_to(std::ostream(std::cerr.rdbuf()));
  } else if (is_written_in_place(file)) {
    write_to(std::ofstream(file, std::ios::binary));
  } else {
    const Draft draft(file);
    write_to(std::ofstream(draft.path(), std::ios::binary));
    draft.replace_target();
  }
}

void check_outputs(const std::vector<fs::path>& outputs, const std::vector<fs::path>& inputs) {
  std::vector<Diagnostic> faults;
  std::set<fs::path> targets;
  for (const fs::path& file : outputs) {
    try {
      std::error_code ignored;
      for (const fs::path& input : inputs) {
        if (fs::equivalent(file, input, ignored)) {
          throw InputError(Location{file.string()},
                           "this file is an input and is never overwritten; choose another name");
        }
      }
      if (!is_written_in_place(file)) {
        const Draft trial(file);
        if (!targets.insert(fs::weakly_canonical(fs::absolute(link_target(file)))).second) {
          throw InputError(Location{file.string()}, "two outputs have this name");
        }
      }
    } catch (const InputError& error) {
      faults.push_back(error.faults().front());
    }
  }
  if (!faults.empty()) {
    throw InputError(std::move(faults));
  }
}

}  // namespace corbel
