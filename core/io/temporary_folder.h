#pragma once

#include <string>

namespace scrim {

/// A new, private folder, which goes with all that it holds.
class TemporaryFolder {
public:
    TemporaryFolder();
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder();

    /// Empty if there is none, as when it could not be made.
    const std::string& path() const { return path_; }

    bool holds(const std::string& file) const {
        return !path_.empty() && file.starts_with(path_ + "/");
    }

    /// So that a process which is killed leaves nothing behind.
    void remove_if_empty();

private:
    std::string path_;
};

}  // namespace scrim
