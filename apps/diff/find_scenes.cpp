#include "apps/diff/find_scenes.h"

#include <algorithm>
#include <deque>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "core/io/file.h"
#include "scene/formats/assets.h"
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

bool holds_folder(const fs::path& outer, const fs::path& inner) {
    return *fs::canonical(inner).lexically_relative(fs::canonical(outer)).begin() != "..";
}

/// In order of name, so that the same link always gives a folder its name.
std::set<fs::path> entries_of(const fs::path& folder) {
    return {fs::directory_iterator(folder), fs::directory_iterator()};
}

std::set<fs::path> scene_files_under(const std::string& top, Diagnostics& diagnostics) try {
    std::set<fs::path> files, searched;
    // Links wait at the back, so that a folder goes by its own name if it has one here.
    std::deque<fs::path> folders{top};
    while (!folders.empty()) {
        const fs::path folder = folders.front();
        folders.pop_front();
        if (!searched.insert(fs::canonical(folder)).second) continue;
        for (const fs::path& path : entries_of(folder)) {
            std::error_code error;
            const fs::file_status target = fs::status(path, error);
            if (!fs::is_directory(target)) {
                if ((extension_of(path) == ".xml" || is_asset_file(path)) && !fs::is_other(target))
                    files.insert(path);
                else if (error)
                    diagnostics.warn({path}, "the link cannot be followed: " + error.message());
            } else if (!fs::is_symlink(path)) {
                folders.push_front(path);
            } else if (holds_folder(path, top)) {
                diagnostics.warn({path}, "the link leads back up, so it is not followed");
            } else {
                folders.push_back(path);
            }
        }
    }
    return files;
} catch (const fs::filesystem_error& error) {
    throw InputError({error.path1().empty() ? top : error.path1().string()},
                     "cannot read the folder: " + error.code().message());
}

void add_included(const SceneDescription& scene, std::set<fs::path>& included) {
    for (const FileStamp& file : scene.source().all_files()) {
        if (!is_same_file(file.path, scene.source().path))
            included.insert(fs::weakly_canonical(file.path));
    }
}

}  // namespace

std::vector<std::string> find_scenes(const std::string& folder, const LoadOptions& options,
                                     Diagnostics& diagnostics) {
    std::vector<fs::path> candidates;
    std::set<fs::path> included;
    for (const fs::path& path : scene_files_under(folder, diagnostics)) {
        if (is_asset_file(path)) {
            candidates.push_back(path);
            if (asset_type_of(path) == "usd" && !included.contains(fs::weakly_canonical(path)) &&
                std::ifstream(path))
                add_included(load_scene(path), included);
            continue;
        }
        try {
            const XmlNode root = XmlNode::parse_file(path);
            if (root.tag != "scene") continue;
            const SceneDescription scene = load_scene(path, options);
            add_included(scene, included);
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
        } catch (const std::exception&) {
            candidates.push_back(path);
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
