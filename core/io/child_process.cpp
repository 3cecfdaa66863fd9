#include "core/io/child_process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>

#include "core/io/text.h"

namespace scrim {

ChildProcess::ChildProcess(std::vector<std::string> words) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot start " + words[0]);
    output_ = ends[0];
    fcntl(output_, F_SETPIPE_SZ, 1 << 20);  // Only for speed, so it may fail.
    complaints_ = memfd_create("stderr", MFD_CLOEXEC);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    if (complaints_ >= 0) posix_spawn_file_actions_adddup2(&actions, complaints_, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (std::string& word : words) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    const int error =
        posix_spawnp(&process_, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (error == 0) return;
    close(output_);
    close(complaints_);
    throw std::system_error(error, std::generic_category(), "cannot start " + words[0]);
}

ChildProcess::~ChildProcess() {
    if (process_ != 0) kill(process_, SIGKILL);
    finish();
    close(complaints_);
}

bool ChildProcess::read(std::span<std::byte> bytes) const {
    while (!bytes.empty()) {
        const ssize_t count = ::read(output_, bytes.data(), bytes.size());
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0) return false;
        bytes = bytes.subspan(count);
    }
    return true;
}

int ChildProcess::finish() {
    int status = 0;
    if (process_ == 0) return status;
    close(output_);
    while (waitpid(process_, &status, 0) < 0 && errno == EINTR) {
    }
    process_ = 0;
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

std::string ChildProcess::last_complaint() const {
    std::string tail(1000, 0);
    const off_t start = std::max<off_t>(lseek(complaints_, 0, SEEK_END) - std::ssize(tail), 0);
    tail.resize(std::max<ssize_t>(pread(complaints_, tail.data(), tail.size(), start), 0));
    const std::vector<std::string_view> lines = split(tail, "\r\n");
    return lines.empty() ? "" : std::string(lines.back());
}

}  // namespace scrim
