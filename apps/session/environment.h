// The environment variables that change a picture.
#pragma once

#include <map>
#include <optional>
#include <string>

namespace scrim {

/// By name. One that is not set has no value.
using EnvironmentVariables = std::map<std::string, std::optional<std::string>>;

/// Those that can change the film, under this colour config. It may be empty.
EnvironmentVariables film_environment(const std::string& color_config);

/// Those, the ones that choose the config and the view, and the ones that find libraries. The
/// values hold in any working folder.
EnvironmentVariables job_environment();

}  // namespace scrim
