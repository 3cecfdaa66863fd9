#include "core/io/installed.h"

#include <dlfcn.h>
#include <link.h>

#include <filesystem>
#include <stdexcept>

namespace scrim {
namespace {

/// The library, or a program that has the code built in.
std::filesystem::path own_binary() {
    Dl_info info;
    link_map* loaded = nullptr;
    dladdr1(reinterpret_cast<void*>(&own_binary), &info, reinterpret_cast<void**>(&loaded),
            RTLD_DL_LINKMAP);
    const bool is_library = loaded != nullptr && *loaded->l_name != 0;
    return std::filesystem::canonical(is_library ? loaded->l_name : "/proc/self/exe");
}

}  // namespace

std::string installed_file(const std::string& name) {
    std::filesystem::path folder = own_binary().parent_path();
    if (folder.parent_path().filename() == "glibc-hwcaps")
        folder = folder.parent_path().parent_path();
    const std::filesystem::path path = folder.parent_path() / name;
    if (!std::filesystem::exists(path))
        throw std::runtime_error(path.string() +
                                 ": this part of Scrim is missing; install it again");
    return path;
}

}  // namespace scrim
