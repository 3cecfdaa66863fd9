#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/image/image.h"

namespace scrim {

/// One HTML file that needs no other. Users' names reach it only as JSON, so they stay text.
class Page {
public:
    /// Stores one channel without loss. A script gets it from `readPlane`, by the number returned.
    int add_plane(const Image& image, size_t channel);

    /// Stores the first three channels and the window, for `readPicture`.
    nlohmann::json add_picture(const Image& image);

    /// Of the planes so far, in bytes.
    size_t size() const;

    /// `parts` are files of apps/pages/web. Their scripts run as one, in order, with `data` in
    /// scope.
    void write(const std::string& path, const std::vector<std::string>& parts,
               const nlohmann::json& data) const;

private:
    std::vector<std::string> planes_;
};

/// The files of apps/pages/web by name, which embed.cmake builds into the program.
const std::map<std::string, std::string_view>& web_files();

}  // namespace scrim
