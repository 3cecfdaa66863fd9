#pragma once

#include "core/io/file_finder.h"
#include "scene/formats/mitsuba/xml_node.h"
#include "scrim/scene_description.h"

namespace scrim {

/// Follows the tags that decide which files a scene reads: `<default>`, `<path>` and `<include>`.
class SceneFiles {
public:
    SceneFiles(const std::string& path, const LoadOptions& options);

    static bool follows(const XmlNode& node);

    /// For an `<include>`, calls `read` with the path. Throws InputError.
    void follow(const XmlNode& node, const std::function<void(const std::string&)>& read);

    /// Where a file that this attribute names is looked for first.
    Folders folders_near(const XmlNode& node, std::string_view attribute) const;

    /// The path of that file. Throws InputError.
    std::string find(const XmlNode& node, std::string_view attribute);

    Variables& variables() { return variables_; }
    Folders search_folders() const { return search_folders_.all(); }
    const std::vector<FileStamp>& stamps() const { return finder_.stamps(); }

private:
    void add_path(const XmlNode& node);
    void include(const XmlNode& node, const std::function<void(const std::string&)>& read);

    Variables variables_;
    SearchFolders search_folders_;
    FileFinder finder_{search_folders_};
    Folders open_folders_;  // Of the files that are being read, the outermost first.
    Folders paths_;         // What their `<path>`s have given so far.
    int includes_ = 0;
    bool has_include_loop_ = false;
};

}  // namespace scrim
