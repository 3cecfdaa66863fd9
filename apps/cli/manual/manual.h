// The parts of the manual that are made from the code.
#pragma once

#include <string>

namespace scrim {

/// Every plug-in and parameter, as Markdown.
std::string parameter_reference();

/// Every command and flag, as roff.
std::string man_page();

}  // namespace scrim
