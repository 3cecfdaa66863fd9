#include "apps/diff/find_scenes.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "core/io/file.h"
#include "scene/formats/mitsuba/xml_node.h"

namespace scrim {
namespace {

namespace fs = std::filesystem;

/// Such as a JUnit report from an earlier run.
bool is_foreign(const fs::path& path) {
    std::ostringstream contents;
    contents << std::ifstream(path).rdbuf();
    const std::string text = contents.str();
    return text.find("<scene") == std::string::npos && text.find("</") != std::string::npos;
}

std::vector<fs::path> xml_files_under(const std::string& folder) {
    std::vector<fs::path> files;
    try {
        for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
            if (extension_of(entry.path()) == ".xml" && !entry.is_directory())
                files.push_back(entry.path());
        }
    } catch (const fs::filesystem_error& error) {
        throw InputError({folder}, "cannot read the folder: " + error.code().message());
    }
    std::ranges::sort(files);
    return files;
}

}  // namespace

std::vector<std::string> find_scenes(const std::string& folder, const LoadOptions& options) {
    std::vector<fs::path> candidates;
    std::set<fs::path> included;
    for (const fs::path& path : xml_files_under(folder)) {
        try {
            const XmlNode root = XmlNode::parse_file(path);
            if (root.tag != "scene") continue;
            const SceneDescription scene = load_scene(path, options);
            for (const FileStamp& file : scene.source().files) {
                if (!is_same_file(file.path, path))
                    included.insert(fs::weakly_canonical(file.path));
            }
            const auto has = [&](const char* tag) {
                return std::ranges::count(root.children, tag, &XmlNode::tag) > 0;
            };
            const bool may_hide_sensor =
                has("include") && Diagnostics(scene.source().diagnostics).has_errors();
            if (has("sensor") || may_hide_sensor ||
                std::ranges::any_of(scene.nodes(),
                                    [&](NodeId id) { return scene.node(id).kind == "sensor"; }))
                candidates.push_back(path);
        } catch (const InputError&) {
            if (!is_foreign(path)) candidates.push_back(path);
        }
    }
    std::vector<std::string> scenes;
    for (const fs::path& path : candidates) {
        if (!included.contains(fs::weakly_canonical(path)))
            scenes.push_back(path.lexically_relative(folder));
    }
    return scenes;
}

}  // namespace scrim
