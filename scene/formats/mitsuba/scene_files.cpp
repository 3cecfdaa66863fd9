#include "scene/formats/mitsuba/scene_files.h"

#include <algorithm>

#include "core/io/text.h"

namespace scrim {
namespace {

constexpr size_t max_include_depth = 15;
constexpr int max_includes = 50'000;

/// Earlier ones are still among the search folders.
constexpr size_t most_near_paths = 8;

}  // namespace

SceneFiles::SceneFiles(const std::string& path, const LoadOptions& options)
    : variables_(options.definitions, path),
      search_folders_({folder_of(path)}),
      open_folders_{folder_of(path)} {
    if (options.frame) variables_.set_default("frame", std::to_string(*options.frame), "");
    for (const std::string& folder : options.search_folders) search_folders_.append(folder);
    search_folders_.append("");
}

bool SceneFiles::follows(const XmlNode& node) {
    return node.tag == "include" || node.tag == "default" || node.tag == "path";
}

void SceneFiles::follow(const XmlNode& node, const std::function<void(const std::string&)>& read) {
    if (node.tag == "include") return include(node, read);
    if (node.tag == "path") return add_path(node);
    if (node.require("name").empty()) node.fail("needs a name that is not empty");
    variables_.set_default(node.require("name"), node.require("value"), node.giver_of("value"));
}

Folders SceneFiles::folders_near(const XmlNode& node, std::string_view attribute) const {
    Folders near{folder_of(node.giver_of(attribute))};
    const auto add = [&](const std::string& folder) {
        if (std::ranges::count(near, folder) == 0) near.push_back(folder);
    };
    add(open_folders_.back());
    std::for_each_n(paths_.rbegin(), std::min(paths_.size(), most_near_paths), add);
    std::for_each(open_folders_.rbegin(), open_folders_.rend(), add);
    return near;
}

std::string SceneFiles::find(const XmlNode& node, std::string_view attribute) {
    const std::string name = node.require(attribute);
    const Folders near = folders_near(node, attribute);
    std::optional<std::string> path = finder_.find(name, near);
    if (!path) throw InputError(node.where, finder_.not_found(name, near), Code::bad_file);
    return std::move(*path);
}

void SceneFiles::add_path(const XmlNode& node) {
    paths_.push_back(find(node, "value"));
    search_folders_.prepend(paths_.back());
}

void SceneFiles::include(const XmlNode& node, const std::function<void(const std::string&)>& read) {
    node.require("filename");
    if (has_include_loop_) return;  // A file that includes itself many times would take for ever.
    if (open_folders_.size() > max_include_depth) {
        has_include_loop_ = true;
        node.fail("goes deeper than " + std::to_string(max_include_depth) +
                  " files; does one include itself?");
    }
    if (++includes_ > max_includes) {
        has_include_loop_ = true;
        node.fail("is one more than the " + std::to_string(max_includes) +
                  " that a scene may have");
    }
    const std::string path = find(node, "filename");
    search_folders_.append(folder_of(path));
    open_folders_.push_back(folder_of(path));
    const auto close = [&, outer_paths = paths_.size()] {
        open_folders_.pop_back();
        paths_.resize(outer_paths);
    };
    try {
        read(path);
    } catch (const InputError&) {
        close();
        throw;
    }
    close();
}

}  // namespace scrim
