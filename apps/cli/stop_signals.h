#pragma once

#include <atomic>
#include <csignal>

namespace scrim {

/// While one exists, SIGINT and SIGTERM only ask to stop. A second SIGINT ends the program at once;
/// SIGTERM never does, since farms repeat it.
class StopSignals {
public:
    StopSignals() {
        struct sigaction action {};
        action.sa_handler = [](int number) { latest = number; };
        action.sa_flags = SA_RESTART;
        sigaction(SIGTERM, &action, &old_terminate_);
        action.sa_flags = int(SA_RESTART | SA_RESETHAND);
        sigaction(SIGINT, &action, &old_interrupt_);
    }
    StopSignals(const StopSignals&) = delete;
    StopSignals& operator=(const StopSignals&) = delete;
    ~StopSignals() {
        sigaction(SIGTERM, &old_terminate_, nullptr);
        sigaction(SIGINT, &old_interrupt_, nullptr);
    }

    /// Its number, or 0.
    static int received() { return latest; }

private:
    static inline std::atomic<int> latest = 0;
    struct sigaction old_terminate_ {};
    struct sigaction old_interrupt_ {};
};

}  // namespace scrim
