#include <iostream>

#include "apps/cli/command.h"
#include "apps/cli/manual/manual.h"

namespace scrim {
namespace {

struct ReferenceOptions {
    bool is_man_page = false;
};

void add_reference_flags(Flags& flags, ReferenceOptions& options) {
    flags.flag("--man", options.is_man_page, "Print the man page instead");
}

ExitStatus run_reference(const ReferenceOptions& options) {
    std::cout << (options.is_man_page ? man_page() : parameter_reference());
    return ExitStatus::done;
}

}  // namespace

Command reference_command() {
    return {"reference", "Print every plug-in and parameter as Markdown.", "scrim reference | less",
            with_options(add_reference_flags, run_reference)};
}

}  // namespace scrim
