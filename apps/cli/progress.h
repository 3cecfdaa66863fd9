#pragma once

#include <string>

#include "core/runtime/stopwatch.h"

namespace scrim {

/// Shows how far a render is on standard error: a bar on a terminal, and plain lines in a log.
class Progress {
public:
    /// `farm` is alfred, tractor or openjd for lines that it reads. Throws InputError.
    explicit Progress(const std::string& farm = "");
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    void update(double share_done);

private:
    const char* farm_line_;
    Stopwatch stopwatch_;
    bool is_terminal_;
    double shown_at_ = 0;
    int shown_percent_ = 0;
};

}  // namespace scrim
