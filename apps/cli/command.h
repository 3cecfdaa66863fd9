// A command is one file: its options, the flags that fill them, and what it does.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "apps/cli/flags.h"
#include "apps/cli/stop_signals.h"

namespace scrim {

enum class ExitStatus { done = 0, images_differ = 1, bad_input = 2, could_not_finish = 3 };

/// `status`, unless a signal has asked the command to stop.
inline ExitStatus unless_stopped(ExitStatus status) {
    return StopSignals::received() != 0 ? ExitStatus(128 + StopSignals::received()) : status;
}

struct Command {
    std::string name, summary, example;

    /// States the flags, and returns what to run once they are read. That throws InputError for bad
    /// input which it does not report itself.
    std::function<std::function<ExitStatus()>(Flags&)> prepare;
};

/// The usual `prepare`.
template <class Options>
auto with_options(void (*declare)(Flags&, Options&), ExitStatus (*run)(const Options&)) {
    return [=](Flags& flags) -> std::function<ExitStatus()> {
        const auto options = std::make_shared<Options>();
        declare(flags, *options);
        return [=] { return run(*options); };
    };
}

Command render_command();
Command check_command();
Command comp_command();
Command diff_command();
Command test_command();
Command lookdev_command();
Command bake_command();
Command merge_command();
Command farm_command();
Command reference_command();

inline std::vector<Command> all_commands() {
    return {render_command(), check_command(),    comp_command(), diff_command(),
            test_command(),   lookdev_command(),  bake_command(), merge_command(),
            farm_command(),   reference_command()};
}

inline constexpr const char* scrim_summary =
    "a path tracer for look development and visual effects";

}  // namespace scrim
