#include "scene/formats/gltf/reader.h"

#include <utility>

#include "core/io/text.h"
#include "core/plugin/values.h"
#include "scene/formats/gltf/lights_and_cameras.h"
#include "scene/formats/gltf/meshes.h"

namespace scrim::gltf {
namespace {

constexpr size_t no_parent = ~size_t{0};
constexpr int max_node_depth = 900;

/// Its last row is taken as 0, 0, 0, 1.
Transform from_columns(std::span<const float> m) {
    return {{m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}, {m[12], m[13], m[14]}};
}

Transform composed(std::span<const float> move, std::span<const float> turn,
                   std::span<const float> size) {
    return (translation({move[0], move[1], move[2]}) *
            rotation_by(Vec3d(turn[0], turn[1], turn[2]), double{turn[3]}) *
            scaling({size[0], size[1], size[2]}))
        .as<float>();
}

/// The parts of a transform, in the order in which they are written.
struct Part {
    const char *path, *attribute;
    std::vector<float> neutral;
};

const std::array<Part, 3>& transform_parts() {
    static const std::array<Part, 3> parts{{{"translation", "TRANSLATION", {0, 0, 0}},
                                            {"rotation", "ROTATION", {0, 0, 0, 1}},
                                            {"scale", "SCALE", {1, 1, 1}}}};
    return parts;
}

/// Each node's. Refuses any that are not a forest of fair depth.
std::vector<size_t> parents_of(const Json& nodes) {
    std::vector<size_t> parents(nodes.size(), no_parent);
    for (size_t index = 0; index < nodes.size(); ++index) {
        for (const Json& child : nodes.at(index)["children"].items()) {
            const size_t other = std::exchange(parents[child.index_in(nodes)], index);
            if (other != no_parent)
                child.fail("is already a child of nodes[" + std::to_string(other) +
                           "], so the nodes form a cycle or share a child");
        }
    }
    for (size_t index = 0; index < nodes.size(); ++index) {
        int depth = 0;
        for (size_t above = parents[index]; above != no_parent; above = parents[above]) {
            if (above == index) nodes.at(index).fail("is its own ancestor, in a cycle of nodes");
            if (++depth > max_node_depth)
                nodes.at(index).fail("lies under a cycle, or more than " +
                                     std::to_string(max_node_depth) + " nodes deep");
        }
    }
    return parents;
}

class Reader {
public:
    Reader(const Options& options, NodeWriter& out, std::vector<FileStamp>& files,
           Diagnostics& diagnostics)
        : options_(options),
          out_(out),
          document_(options.path, options.max_megabytes, files, diagnostics),
          nodes_(document_["nodes"]),
          parents_(parents_of(nodes_)),
          materials_(document_, out, options.variant),
          animations_(accessors_, options.animation, options.frames_per_second, options.is_still) {}

    void read_into(NodeId holder) {
        holder_ = holder;
        groups_.assign(nodes_.size(), std::nullopt);
        is_filled_.assign(nodes_.size(), false);
        skeletons_.clear();
        std::erase_if(meshes_, [](const auto& entry) { return entry.first.second != shared; });
        for (const size_t root : roots()) fill(root);
        for (const auto& [node, id] : std::exchange(aliases_, {})) out_.alias(node, id);
        materials_.name_all();
    }

    /// Says what else could have been asked for.
    void note_choices(const std::string& id) const {
        const auto hint = [&](const char* parameter) {
            return id.empty() ? "; " + in_quotes(parameter) + " picks one"
                              : "; --set " + id + "." + parameter + "=NAME picks one";
        };
        const std::vector<std::string>& clips = animations_.alternatives();
        if (!clips.empty())
            document_.root().note(
                "has the animations " + listed(clips) +
                    (options_.is_still ? ", and stands at rest" : ", and plays the first") +
                    hint("animation"),
                Code::assumed);
        if (const Json variants = variants_of(document_);
            options_.variant.empty() && variants.size() > 0)
            document_.root().note("has the variants " + listed(variants.names()) + hint("variant"));
        if (const Json scenes = document_["scenes"]; options_.scene.empty() && scenes.size() > 1)
            document_.root().note("has the scenes " + listed(scenes.names()) + hint("scene"));
    }

private:
    /// In a mesh's key, in place of the node that deforms it in its own way.
    static constexpr size_t shared = ~size_t{0};

    /// A file without scenes shows all its nodes.
    std::vector<size_t> roots() const {
        const Json scenes = document_["scenes"];
        std::vector<size_t> found;
        if (scenes.size() == 0 && options_.scene.empty() && !document_["scene"]) {
            for (size_t index = 0; index < parents_.size(); ++index) {
                if (parents_[index] == no_parent) found.push_back(index);
            }
            return found;
        }
        const size_t chosen = !options_.scene.empty() ? scenes.find_named(options_.scene)
                              : document_["scene"]    ? document_["scene"].index_in(scenes)
                                                      : 0;
        for (const Json& root : scenes.at(chosen)["nodes"].items())
            found.push_back(root.index_in(nodes_));
        return found;
    }

    /// With those above it. A joint needs one, even if it is not in the scene.
    NodeId group_of(size_t index) {
        if (const std::optional<NodeId> made = groups_[index]) return *made;
        const NodeId parent = parents_[index] == no_parent ? holder_ : group_of(parents_[index]);
        const Json node = nodes_.at(index);
        constexpr double bytes_each = 2048;
        document_.reserve(bytes_each, node);
        const NodeId group = out_.add("shape", "group", node.where());
        groups_[index] = group;
        out_.link(parent, group);
        out_.name(group, name_of(node, index));
        write_transform(node, index, group);
        return group;
    }

    std::string name_of(const Json& node, size_t index) const {
        std::string name = node.name();
        if (name.empty() && node["mesh"]) name = node["mesh"].item_of(document_["meshes"]).name();
        if (name.empty() && node["camera"])
            name = node["camera"].item_of(document_["cameras"]).name();
        return name.empty() ? "node_" + std::to_string(index) : name;
    }

    void write_transform(const Json& node, size_t index, NodeId group) {
        const auto given = [&](const Part& part) { return node[part.path].numbers(part.neutral); };
        const auto moves = [&](const Part& part) { return animations_.moves(index, part.path); };
        const auto& [move, turn, size] = transform_parts();
        if (std::ranges::none_of(transform_parts(), moves)) {
            const Transform map = node["matrix"]
                                      ? from_columns(node["matrix"].numbers(std::vector<float>(16)))
                                      : composed(given(move), given(turn), given(size));
            return out_.set(group, "to_world", to_matrix(map));
        }
        if (node["matrix"]) node["matrix"].warn("is left out, since the node is animated");
        for (const Part& part : transform_parts()) {
            const Keys keys = moves(part)
                                  ? animations_.keys_of(index, part.path, part.neutral.size())
                                  : Keys{Array(given(part))};
            keys.write(out_, group, part.path);
        }
    }

    void fill(size_t index) {
        if (is_filled_[index]) return;
        is_filled_[index] = true;
        const Json node = nodes_.at(index);
        const NodeId group = group_of(index);
        if (const Json camera = node["camera"]; camera && options_.has_cameras) {
            const Json given = camera.item_of(document_["cameras"]);
            hold(group, write_camera(given, options_.aspect, out_), given.name());
        }
        if (is_visible(index)) {
            if (node["mesh"]) add_mesh(node, index, group);
            const Json light = node.extension("KHR_lights_punctual")["light"];
            if (light && options_.has_lights) {
                const Json given =
                    light.item_of(document_.root().extension("KHR_lights_punctual")["lights"]);
                hold(group, write_light(given, out_), given.name());
            }
        }
        for (const Json& child : node["children"].items()) fill(child.count());
    }

    bool is_visible(size_t index) {
        const bool is_hidden =
            !nodes_.at(index).extension("KHR_node_visibility")["visible"].flag(true);
        if (is_hidden || hidden_.contains(parents_[index])) hidden_.insert(index);
        return !hidden_.contains(index);
    }

    void hold(NodeId group, NodeId member, const std::string& name) {
        out_.link(group, member);
        aliases_.emplace_back(member, name);
    }

    void add_mesh(const Json& node, size_t index, NodeId group) {
        const Json mesh = node["mesh"].item_of(document_["meshes"]);
        constexpr double bytes_each = 256;  // Any of them may be a light.
        const double bytes = bytes_each * double(mesh["primitives"].size());
        document_.reserve(bytes, node["mesh"]);
        const bool is_own = node["skin"] || node["weights"] || animations_.moves(index, "weights");
        const auto [entry, is_new] =
            meshes_.try_emplace({node["mesh"].count(), is_own ? index : shared});
        if (is_new)
            entry->second = write_mesh(mesh, deformation_of(node, index, mesh), options_.line_width,
                                       accessors_, materials_, out_);
        if (const std::optional<NodeId> shape = entry->second) out_.link(group, *shape);
        if (const Json copies = node.extension("EXT_mesh_gpu_instancing")["attributes"])
            write_copies(copies, bytes, group);
    }

    Deformation deformation_of(const Json& node, size_t index, const Json& mesh) {
        Deformation deformation;
        if (const size_t targets = target_count(mesh); targets > 0) {
            deformation.weights = animations_.moves(index, "weights")
                                      ? animations_.keys_of(index, "weights", targets)
                                      : Keys{Array(node["weights"].numbers(
                                            mesh["weights"].numbers(std::vector<float>(targets))))};
        }
        if (!node["skin"]) return deformation;
        const Json skin = node["skin"].item_of(document_["skins"]);
        const auto [entry, is_new] = skeletons_.try_emplace(node["skin"].count());
        if (is_new) entry->second = write_skeleton(skin);
        deformation.skeleton = entry->second;
        deformation.joint_count = skin["joints"].size();
        document_.reserve(48.0 * double(deformation.joint_count * mesh["primitives"].size()),
                          node["skin"]);
        return deformation;
    }

    NodeId write_skeleton(const Json& skin) {
        const Json joints = skin["joints"], binds = skin["inverseBindMatrices"];
        if (joints.size() == 0) joints.fail("must name a node or more");
        const NodeId skeleton = out_.add("skeleton", "skeleton", skin.where());
        for (const Json& joint : joints.items())
            out_.link(skeleton, group_of(joint.index_in(nodes_)));
        if (!binds) return skeleton;
        const Array matrices = accessors_.floats(binds, {"MAT4"});
        if (rows_of(matrices) < joints.size())
            binds.fail("has " + counted(rows_of(matrices), "element") + " for " +
                       counted(joints.size(), "joint"));
        std::vector<float> rows;
        for (size_t joint = 0; joint < joints.size(); ++joint)
            append_rows(from_columns(matrices.floats().subspan(16 * joint)), rows);
        out_.set(skeleton, "inverse_binds", Array(std::move(rows)));
        return skeleton;
    }

    void write_copies(const Json& attributes, double bytes_each, NodeId group) {
        std::array<std::optional<Array>, 3> columns;
        size_t count = 0;
        for (size_t place = 0; const Part& part : transform_parts()) {
            std::optional<Array>& column = columns[place++];
            const Json index = attributes[part.attribute];
            if (!index) continue;
            column = accessors_.floats(index, {part.neutral.size() == 3 ? "VEC3" : "VEC4"});
            if (count > 0 && rows_of(*column) != count)
                index.fail("must have as many elements as the other attributes");
            count = rows_of(*column);
        }
        if (count == 0) return attributes.warn("has no transforms, so the mesh is drawn once");
        document_.reserve(bytes_each * double(count), attributes);
        std::vector<float> rows;
        for (size_t copy = 0; copy < count; ++copy) {
            const auto value = [&](size_t place) -> std::span<const float> {
                const std::vector<float>& neutral = transform_parts()[place].neutral;
                const std::optional<Array>& column = columns[place];
                return column ? column->floats().subspan(copy * neutral.size()) : neutral;
            };
            append_rows(composed(value(0), value(1), value(2)), rows);
        }
        out_.set(group, "transforms", Array(std::move(rows)));
    }

    const Options& options_;
    NodeWriter& out_;
    Document document_;
    Json nodes_;
    std::vector<size_t> parents_;
    Accessors accessors_{document_};
    Materials materials_;
    Animations animations_;
    std::map<std::pair<size_t, size_t>, std::optional<NodeId>> meshes_;
    std::set<size_t> hidden_;

    // For the holder that is being filled.
    NodeId holder_;
    std::vector<std::optional<NodeId>> groups_;
    std::vector<bool> is_filled_;
    std::map<size_t, NodeId> skeletons_;
    std::vector<std::pair<NodeId, std::string>> aliases_;
};

}  // namespace

void read(const Options& options, std::span<const NodeId> holders, NodeWriter& out,
          std::vector<FileStamp>& files, Diagnostics& diagnostics) {
    Reader reader(options, out, files, diagnostics);
    for (const NodeId holder : holders) reader.read_into(holder);
    reader.note_choices(out.scene().node(holders.front()).id);
}

std::vector<std::string> variant_names(const std::string& path) {
    std::vector<FileStamp> files;
    Diagnostics unheard;
    return variants_of(Document(path, 0, files, unheard)).names();
}

}  // namespace scrim::gltf
