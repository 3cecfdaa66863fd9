#pragma once

#include <array>
#include <atomic>
#include <csignal>

namespace scrim {

/// While one exists, Ctrl-C, a hang-up and the signals of schedulers only ask to stop. A second
/// SIGINT ends the program at once; the others never do, since farms repeat them.
class StopSignals {
public:
    StopSignals() {
        for (size_t index = 0; index < numbers.size(); ++index) {
            const int number = numbers[index];
            sigaction(number, nullptr, &old_[index]);
            // As under nohup. A shell ignores SIGINT for any job in the background, unasked.
            if (old_[index].sa_handler == SIG_IGN && number != SIGINT && number != SIGTERM)
                continue;
            struct sigaction action {};
            action.sa_handler = [](int caught) { latest = caught; };
            action.sa_flags = int(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0));
            sigaction(number, &action, nullptr);
        }
    }
    StopSignals(const StopSignals&) = delete;
    StopSignals& operator=(const StopSignals&) = delete;
    ~StopSignals() {
        for (size_t index = 0; index < numbers.size(); ++index)
            sigaction(numbers[index], &old_[index], nullptr);
    }

    /// Its number, or 0.
    static int received() { return latest; }

private:
    static constexpr std::array numbers{SIGINT,  SIGTERM, SIGHUP, SIGUSR1,
                                        SIGUSR2, SIGXCPU, SIGALRM};

    static inline std::atomic<int> latest = 0;
    std::array<struct sigaction, numbers.size()> old_{};
};

}  // namespace scrim
