#include "apps/session/environment.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace scrim {
namespace {

std::optional<std::string> variable_named(const std::string& name) {
    const char* value = std::getenv(name.c_str());
    return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

/// To Scrim and its libraries, an empty variable is one that is not set.
void add_variables(EnvironmentVariables& environment, std::initializer_list<const char*> names) {
    for (const char* name : names) environment[name] = variable_named(name).value_or("");
}

/// A config may choose its files and spaces by any variable, as $NAME, ${NAME} or %NAME%.
void add_context_variables(EnvironmentVariables& environment, const std::string& config) {
    const auto is_in_name = [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter == '_';
    };
    std::ifstream file(config);
    for (std::string line; std::getline(file, line);) {
        if (line.find('#') <= line.find_first_not_of(" \t")) continue;
        for (size_t at = 0; (at = line.find_first_of("$%", at)) != std::string::npos; ++at) {
            const auto first = line.begin() + ptrdiff_t(at) + (line[at + 1] == '{' ? 2 : 1);
            const std::string name(first, std::find_if_not(first, line.end(), is_in_name));
            if (name.empty() || std::isdigit(name[0]) != 0) continue;
            if (line[at] == '$' || line[at + 1 + name.size()] == '%')
                environment[name] = variable_named(name);
        }
    }
}

/// A bare name is left for the loader to find, and a URI is no path.
std::string from_any_folder(const std::string& path) {
    std::error_code ignored;
    return std::filesystem::exists(path, ignored) ? std::filesystem::absolute(path).string() : path;
}

}  // namespace

EnvironmentVariables film_environment(const std::string& color_config) {
    EnvironmentVariables environment;
    if (!color_config.empty()) {
        add_context_variables(environment, color_config);
        environment.erase("OCIO");  // The config counts by its contents, wherever it is.
        add_variables(environment, {"OCIO_INACTIVE_COLORSPACES", "OCIO_OPTIMIZATION_FLAGS"});
    }
    add_variables(environment, {"OPENIMAGEIO_OPTIONS", "OPENIMAGEIO_IMAGECACHE_OPTIONS",
                                "OPENIMAGEIO_TEXTURE_OPTIONS"});
    return environment;
}

EnvironmentVariables job_environment() {
    EnvironmentVariables environment = film_environment(variable_named("OCIO").value_or(""));
    add_variables(environment, {"OCIO_ACTIVE_DISPLAYS", "OCIO_ACTIVE_VIEWS"});
    environment["OCIO"] = from_any_folder(variable_named("OCIO").value_or(""));
    for (const char* name : {"SCRIM_OIDN", "OIIO_LIBRARY_PATH", "SCRIM_PYTHON",
                             "PXR_AR_DEFAULT_SEARCH_PATH", "PXR_PLUGINPATH_NAME"}) {
        if (const auto path = variable_named(name)) environment[name] = from_any_folder(*path);
    }
    return environment;
}

}  // namespace scrim
