#include "core/io/temporary_folder.h"

#include <cstdlib>
#include <filesystem>

namespace scrim {

TemporaryFolder::TemporaryFolder() {
    std::error_code error;
    const std::filesystem::path parent = std::filesystem::temp_directory_path(error);
    if (error) return;
    path_ = std::filesystem::absolute(parent, error).lexically_normal() / "scrim-XXXXXX";
    if (error || mkdtemp(path_.data()) == nullptr) path_.clear();
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    if (!path_.empty()) std::filesystem::remove_all(path_, ignored);
}

void TemporaryFolder::remove_if_empty() {
    if (std::error_code ignored; std::filesystem::remove(path_, ignored)) path_.clear();
}

}  // namespace scrim
