#include "scene/formats/usd/python.h"

#include <cstdlib>
#include <filesystem>

#include "core/io/installed.h"
#include "core/io/text.h"

namespace scrim::usd {
namespace {

std::string variable(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

Python with_pip(const std::string& program) {
    return {program, shell_literal(program) + " -m pip install usd-core numpy"};
}

/// A wheel lies in PREFIX/lib/pythonX.Y/site-packages. One in a user's own folder has no program
/// beside it.
std::optional<std::string> host_of_wheel() {
    for (std::filesystem::path folder = installed_file("share"); folder.has_relative_path();
         folder = folder.parent_path()) {
        if (folder.filename() != "site-packages" && folder.filename() != "dist-packages") continue;
        const std::filesystem::path version = folder.parent_path(),
                                    programs = version.parent_path().parent_path() / "bin";
        for (const std::filesystem::path& program :
             {programs / version.filename(), programs / "python"}) {
            if (std::error_code ignored; std::filesystem::exists(program, ignored)) return program;
        }
        if (version.filename().string().starts_with("python")) return version.filename();
    }
    return std::nullopt;
}

}  // namespace

Python find_python() {
    if (const std::string chosen = variable("SCRIM_PYTHON"); !chosen.empty())
        return with_pip(chosen);
    if (const std::optional<std::string> host = host_of_wheel()) return with_pip(*host);
    const std::string data = variable("XDG_DATA_HOME");
    const std::string folder =
        (data.empty() ? variable("HOME") + "/.local/share" : data) + "/scrim/usd";
    const Python own = with_pip(folder + "/bin/python");
    std::error_code ignored;
    return {std::filesystem::exists(own.program, ignored) ? own.program : "python3",
            "python3 -m venv " + shell_literal(folder) + " && " + own.install_command};
}

}  // namespace scrim::usd
