// The Python that runs the USD importer.
#pragma once

#include <string>

namespace scrim::usd {

struct Python {
    std::string program;
    std::string install_command;  // Gives it what the importer needs.
};

/// That of $SCRIM_PYTHON; or else the one that this wheel is installed in; or else that of the
/// environment which `install_command` makes; or else `python3`.
Python find_python();

}  // namespace scrim::usd
