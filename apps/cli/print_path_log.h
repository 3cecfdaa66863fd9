#pragma once

#include <iosfwd>

#include "scrim/path_log.h"

namespace scrim {

/// A heading, and then a few lines for each vertex.
void print_path_log(const PathLog& log, std::ostream& out);

}  // namespace scrim
