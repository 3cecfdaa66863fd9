// Readers that run apart from Scrim, so that their libraries and their crashes stay out of it.
#pragma once

#include <sys/types.h>

#include <span>
#include <string>
#include <vector>

namespace scrim {

/// A program whose standard output is read. It gets no input.
class ChildProcess {
public:
    /// The first word is looked for as a shell would. Throws std::system_error.
    explicit ChildProcess(std::vector<std::string> words);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// False if the output ends before they are full.
    bool read(std::span<std::byte> bytes) const;

    /// Stops reading and waits. Returns its exit code, or minus the signal that ended it.
    int finish();

    /// The last line that it has written to its standard error.
    std::string last_complaint() const;

private:
    pid_t process_ = 0;
    int output_ = -1, complaints_ = -1;
};

}  // namespace scrim
