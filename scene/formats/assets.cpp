#include "scene/formats/assets.h"

#include "core/io/text.h"
#include "scene/compile/plain_parameters.h"
#include "scene/formats/asset_scene.h"
#include "scene/formats/gltf/reader.h"
#include "scene/shapes/group.h"

namespace scrim {
namespace {

gltf::Options read_asset_options(Parameters& in) {
    const gltf::Options usual;
    return {
        .path = in.file("filename", "A .gltf or .glb file."),
        .scene = in.text("scene", "", "The name or number of one, in place of the file's choice."),
        .variant = in.text("variant", "", "The name or number of a variant of its materials."),
        .animation =
            in.text("animation", "",
                    "The name or number of [the one to play](assets.md#animation), or `none`."),
        .frames_per_second = in.number("fps", usual.frames_per_second, {1e-3F, 1e6F},
                                       "How many frames a second of its animation takes."),
        .line_width = in.number("line_width", usual.line_width, unit_range,
                                "That of its lines and points, as a share of their primitive's "
                                "size. 0 leaves them out."),
        .max_megabytes = in.number(
            "max_megabytes", usual.max_megabytes, {0, 1e9F},
            "It may [unpack](assets.md#limits) to this, and to 256 times its files beyond that."),
        .has_lights = in.flag("lights", usual.has_lights, "Whether its lights are used."),
        .has_cameras = in.flag("cameras", usual.has_cameras,
                               "Whether its cameras are, and after them one that frames it all.")};
}

std::string request_of(const gltf::Options& options) {
    const auto& [path, scene, variant, animation, rate, line_width, megabytes, has_lights,
                 has_cameras, is_still, aspect] = options;
    std::string request = join({path, scene, variant, animation}, "\n");
    for (const float number : {rate, line_width, megabytes, float(has_lights), float(has_cameras),
                               float(is_still), aspect})
        request += "\n" + format_number(number);
    return request;
}

struct Request {
    gltf::Options options;
    ImportedAsset asset;
};

/// In order. One that cannot be read has diagnostics already.
std::vector<Request> requests_in(const Context& context, const SceneDescription& scene,
                                 std::span<const NodeId> holders, std::optional<int> frame) {
    const SearchFolders folders(scene.search_folders());
    std::vector<Request> requests;
    std::map<std::string, size_t> places;
    for (const NodeId holder : holders) {
        try {
            PlainParameters in(context, scene.node(holder), {frame}, &folders);
            gltf::Options options = read_asset_options(in.get());
            options.is_still = !frame;
            options.aspect = scene.source().options.aspect;
            const auto [place, is_new] = places.try_emplace(request_of(options), requests.size());
            if (is_new) requests.push_back({options, {place->first}});
            requests[place->second].asset.holders.push_back(holder);
        } catch (const InputError& error) {
            requests.push_back({{}, {.holders = {holder}, .diagnostics = error.diagnostics()}});
        }
    }
    return requests;
}

void import_asset(const Context& context, SceneDescription& scene, const gltf::Options& options,
                  ImportedAsset& asset) {
    Diagnostics diagnostics;
    NodeWriter out(scene);
    asset.first = scene.next_node();
    try {
        gltf::read(options, asset.holders, out, asset.files, diagnostics);
        for (const NodeId holder : asset.holders) {
            if (options.has_cameras) complete_asset(context, scene, holder, out, diagnostics);
        }
    } catch (const InputError& error) {
        diagnostics.add(error);
        scene.erase(asset.first, scene.next_node());
    }
    asset.end = scene.next_node();
    asset.diagnostics = diagnostics.entries();
}

}  // namespace

bool is_asset_file(const std::string& path) {
    return extension_of(path) == ".gltf" || extension_of(path) == ".glb";
}

bool is_asset(const Node& node) { return node.kind == "shape" && same_name(node.type, "gltf"); }

void import_assets(SceneDescription& scene, std::optional<int> frame) {
    std::vector<NodeId> holders = scene.nodes();
    std::erase_if(holders,
                  [&](NodeId id) { return !is_asset(scene.node(id)) || scene.node(id).is_broken; });
    const std::vector<ImportedAsset> old = scene.source().assets;
    if (holders.empty() && old.empty()) return;

    const Context plain({.color_config = ""});
    std::vector<Request> requests = requests_in(plain, scene, holders, frame);
    size_t kept = 0;
    for (const ImportedAsset& earlier : old) {
        const auto same = std::ranges::find_if(requests, [&](const Request& request) {
            return request.asset.request == earlier.request &&
                   request.asset.holders == earlier.holders;
        });
        // After a fault it is read again, since what was missing may be there now.
        if (same == requests.end() || Diagnostics(earlier.diagnostics).has_errors() ||
            !std::ranges::all_of(earlier.files, &FileStamp::is_current)) {
            scene.erase(earlier.first, earlier.end);
            continue;
        }
        *same = {{}, earlier};
        ++kept;
    }
    if (kept == old.size() && kept == requests.size()) return;

    const bool was_edited = scene.is_edited();
    SceneSource source = scene.source();
    source.assets.clear();
    for (auto& [options, asset] : requests) {
        if (!options.path.empty()) import_asset(plain, scene, options, asset);
        source.assets.push_back(std::move(asset));
    }
    scene.set_source(std::move(source));
    if (was_edited) scene.edit(SceneDescription::root);
}

extern const Plugin gltf_plugin{
    "shape", "gltf",
    "A [glTF asset](assets.md): a `group` of the file's meshes, materials and lights.",
    [](Parameters& in) {
        read_asset_options(in);
        return construct<Group>(in);
    }};

}  // namespace scrim
