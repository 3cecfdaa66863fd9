#include "scene/formats/assets.h"

#include "core/io/text.h"
#include "scene/compile/plain_parameters.h"
#include "scene/formats/asset_scene.h"
#include "scene/formats/gltf/reader.h"
#include "scene/formats/usd/reader.h"
#include "scene/formats/usd/stage_edits.h"
#include "scene/shapes/group.h"

namespace scrim {
namespace {

bool read_has_lights(Parameters& in) {
    return in.flag("lights", true, "Whether its lights are used.");
}

bool read_has_cameras(Parameters& in) {
    return in.flag("cameras", false,
                   "Whether its cameras are, and after them one that frames it all.");
}

gltf::Options read_gltf_options(Parameters& in) {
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
        .has_lights = read_has_lights(in),
        .has_cameras = read_has_cameras(in)};
}

usd::Options read_usd_options(Parameters& in) {
    const std::vector<std::string> axes{"y", "z", "stage"};
    return {
        .path = in.file("filename", "A .usd, .usda, .usdc or .usdz file."),
        .prim = in.text("prim", "", "The path of the one prim to read, with all under it."),
        .variant = in.text("variant", "",
                           "[Selections](usd.md#variants-and-purposes), such as `shade=red`."),
        .purposes = in.text("purposes", "",
                            "Those to draw. By default the stage's choice, or `default render`."),
        .up_axis = axes[in.choice("up_axis", "y", axes,
                                  "The axis that the stage's up is turned to. `stage` leaves it.")],
        .motion_range = in.number("motion_range", 1, {0, 100},
                                  "How many frames before and after this one a shutter may reach."),
        .has_lights = read_has_lights(in),
        .has_cameras = read_has_cameras(in)};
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
    std::function<void(ImportedAsset&, NodeWriter&, Diagnostics&)>
        read;  // Empty if it need not be.
    bool has_cameras = false;
    ImportedAsset asset;
};

Request gltf_request(Parameters& in, std::optional<int> frame, float aspect) {
    gltf::Options options = read_gltf_options(in);
    options.is_still = !frame;
    options.aspect = aspect;
    const auto read = [options](ImportedAsset& asset, NodeWriter& out, Diagnostics& diagnostics) {
        gltf::read(options, asset.holders, out, asset.files, diagnostics);
    };
    return {read, options.has_cameras, {request_of(options)}};
}

Request usd_request(Parameters& in, std::optional<int> frame) {
    usd::Options options = read_usd_options(in);
    options.frame = frame;
    return {std::bind_front(usd::read, options),
            options.has_cameras,
            {options.path + usd::request_of(options)}};
}

/// In order. One that cannot be read has diagnostics already.
std::vector<Request> requests_in(const Context& context, const SceneDescription& scene,
                                 std::span<const NodeId> holders, std::optional<int> frame) {
    const SearchFolders folders(scene.search_folders());
    std::vector<Request> requests;
    std::map<std::string, size_t> places;
    for (const NodeId holder : holders) {
        try {
            PlainParameters in(context, scene.node(holder), {frame}, &folders);
            Request request = same_name(scene.node(holder).type, "usd")
                                  ? usd_request(in.get(), frame)
                                  : gltf_request(in.get(), frame, scene.source().options.aspect);
            const auto [place, is_new] = places.try_emplace(request.asset.request, requests.size());
            if (is_new) requests.push_back(std::move(request));
            requests[place->second].asset.holders.push_back(holder);
        } catch (const InputError& error) {
            requests.push_back(
                {.asset = {.holders = {holder}, .diagnostics = error.diagnostics()}});
        }
    }
    return requests;
}

void import_asset(const Context& context, SceneDescription& scene, Request& request) {
    ImportedAsset& asset = request.asset;
    Diagnostics diagnostics;
    NodeWriter out(scene);
    asset.first = scene.next_node();
    try {
        request.read(asset, out, diagnostics);
        for (const NodeId holder : asset.holders) {
            if (request.has_cameras)
                complete_asset(context, scene, holder, asset.stage.get(), out, diagnostics);
        }
    } catch (const InputError& error) {
        diagnostics.add(error);
        scene.erase(asset.first, scene.next_node());
        asset.stage = nullptr;
    }
    asset.end = scene.next_node();
    asset.diagnostics = diagnostics.entries();
}

}  // namespace

std::string asset_type_of(const std::string& path) {
    const std::string extension = extension_of(path);
    if (extension == ".gltf" || extension == ".glb") return "gltf";
    return std::ranges::count(stage_extensions, extension) > 0 ? "usd" : "";
}

bool is_asset(const Node& node) { return is_group(node) && !same_name(node.type, "group"); }

void import_assets(SceneDescription& scene, std::optional<int> frame) {
    std::vector<NodeId> holders = scene.nodes();
    std::erase_if(holders,
                  [&](NodeId id) { return !is_asset(scene.node(id)) || scene.node(id).is_broken; });
    const std::vector<ImportedAsset> old = scene.source().assets;
    if (holders.empty() && old.empty()) return;

    const Context plain({.color_config = ""});
    std::vector<Request> requests = requests_in(plain, scene, holders, frame);
    size_t kept = 0;
    usd::StageEdits edits;
    for (const ImportedAsset& earlier : old) {
        const auto same = std::ranges::find_if(requests, [&](const Request& request) {
            return request.asset.request == earlier.request &&
                   request.asset.holders == earlier.holders;
        });
        // After a fault it is read again, since what was missing may be there now.
        if (same == requests.end() || Diagnostics(earlier.diagnostics).has_errors() ||
            !std::ranges::all_of(earlier.files, &FileStamp::is_current)) {
            if (earlier.stage) edits.collect(scene, earlier);
            scene.erase(earlier.first, earlier.end);
            continue;
        }
        *same = {.asset = earlier};
        ++kept;
    }
    if (kept == old.size() && kept == requests.size()) return;

    const bool was_edited = scene.is_edited();
    SceneSource source = scene.source();
    source.assets.clear();
    for (Request& request : requests) {
        if (request.read) import_asset(plain, scene, request);
        source.assets.push_back(std::move(request.asset));
    }
    if (!source.assets.empty()) {
        Diagnostics said(source.assets.back().diagnostics);
        edits.repeat(scene, said);
        source.assets.back().diagnostics = said.entries();
    }
    scene.set_source(std::move(source));
    if (was_edited) scene.edit(SceneDescription::root);
}

extern const Plugin gltf_plugin{
    "shape", "gltf",
    "A [glTF asset](assets.md): a `group` of the file's meshes, materials and lights.",
    [](Parameters& in) {
        read_gltf_options(in);
        return construct<Group>(in);
    }};
extern const Plugin usd_plugin{"shape", "usd", "A [USD stage](usd.md): a `group` of its prims.",
                               [](Parameters& in) {
                                   read_usd_options(in);
                                   return construct<Group>(in);
                               }};

}  // namespace scrim
