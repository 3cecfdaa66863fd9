#pragma once

#include <string>

namespace scrim {

/// A file that ships with Scrim, by its path within the prefix. It is found from where this code
/// was loaded, so an install can be moved. Throws if it is not there.
std::string installed_file(const std::string& name);

}  // namespace scrim
