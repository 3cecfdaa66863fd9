#include "scene/formats/gltf/meshes.h"

#include "core/io/text.h"
#include "scene/formats/gltf/draco.h"
#include "scene/formats/gltf/topology.h"

namespace scrim::gltf {
namespace {

/// Some columns of each row.
Array columns_of(const Array& table, size_t first, size_t count) {
    const size_t width = width_of(table);
    if (count == width) return table;
    std::vector<float> values;
    values.reserve(rows_of(table) * count);
    for (auto rest = table.floats(); !rest.empty(); rest = rest.subspan(width))
        values.insert(values.end(), &rest[first], &rest[first] + count);
    return array_of(std::move(values), count);
}

/// The targets that have a weight at some time.
std::vector<size_t> targets_in_use(const Keys& weights, size_t count) {
    std::vector<bool> is_used(count);
    for (size_t index = 0; const float weight : weights.values.floats()) {
        if (weight != 0) is_used[index % count] = true;
        ++index;
    }
    std::vector<size_t> used;
    for (size_t target = 0; target < count; ++target) {
        if (is_used[target]) used.push_back(target);
    }
    return used;
}

bool is_empty(const Json& primitive, const Document& document) {
    const auto holds_nothing = [&](const Json& index) {
        return index && index.item_of(document["accessors"])["count"].count() == 0;
    };
    const Json positions = primitive["attributes"]["POSITION"];
    return !positions || holds_nothing(positions) || holds_nothing(primitive["indices"]);
}

class PrimitiveWriter {
public:
    PrimitiveWriter(const Json& primitive, float line_width, Accessors& accessors, NodeWriter& out)
        : primitive_(primitive),
          attributes_(primitive["attributes"]),
          packed_(primitive.extension("KHR_draco_mesh_compression")),
          accessors_(accessors),
          out_(out),
          draco_(packed_ ? std::optional(DracoMesh(accessors.document(), packed_)) : std::nullopt),
          positions_(whole_attribute("POSITION", {"VEC3"})),
          topology_(accessors.document(), primitive, corners(), positions_, line_width) {}

    std::optional<NodeId> write(const Deformation& deformation, Materials& materials) && {
        if (rows_of(topology_.indices()) == 0) return std::nullopt;
        const MaterialUse& material = materials.of(primitive_);
        node_ = out_.add("shape", "mesh", primitive_.where());
        out_.link(node_, material.node);
        set("positions", topology_.positions_from(positions_));
        set("indices", topology_.indices());
        set("keep_front", true);
        set("backface_culling", !material.is_double_sided);
        write_frames(material, write_uvs(material));
        write_colors(material);
        if (deformation.weights) write_morphs(*deformation.weights);
        if (deformation.skeleton) write_skin(*deformation.skeleton, deformation.joint_count);
        return node_;
    }

private:
    void set(const std::string& name, Value value) { out_.set(node_, name, std::move(value)); }

    std::optional<Array> corners() {
        if (draco_) return Array(draco_->corners());
        if (!primitive_["indices"]) return std::nullopt;
        return accessors_.integers(primitive_["indices"], {"SCALAR"});
    }

    Array whole_attribute(const std::string& name, Types types) {
        const Json id = packed_["attributes"][name];
        if (!draco_ || !id) return accessors_.floats(attributes_[name], types, name != "POSITION");
        const Layout layout(attributes_[name].item_of(accessors_.document()["accessors"]), types);
        return array_of(draco_->attribute(id, layout), layout.width);
    }

    /// For the vertices that are drawn.
    Array fitted(const Array& whole, const Json& index) {
        if (rows_of(whole) != rows_of(positions_))
            index.fail("has " + counted(rows_of(whole), "element") + ", and POSITION has " +
                       std::to_string(rows_of(positions_)));
        accessors_.document().reserve(double(4 * width_of(whole) * topology_.vertex_count()),
                                      index);
        return topology_.rows_from(whole);
    }

    Array attribute(const std::string& name, Types types) {
        return fitted(whole_attribute(name, types), attributes_[name]);
    }

    /// Returns whether the mesh has uvs. Their v is given upwards, which is the way of the
    /// bitangent.
    bool write_uvs(const MaterialUse& material) {
        bool has_own = false;
        std::set<size_t> sets = material.uv_sets;
        sets.insert(material.own_uvs);
        for (const size_t number : sets) {
            const std::string name = "TEXCOORD_" + std::to_string(number);
            if (!attributes_[name] && !material.uv_sets.contains(number)) continue;
            if (!attributes_[name])
                attributes_.warn("lacks " + name + ", so a texture has one colour all over it");
            const Array uvs = attributes_[name]
                                  ? attribute(name, {"VEC2"})
                                  : array_of(std::vector<float>(2 * topology_.vertex_count()), 2);
            if (number != material.own_uvs) {
                set(uv_attribute(number), uvs);
                continue;
            }
            std::vector<float> upright(uvs.floats().begin(), uvs.floats().end());
            for (size_t v = 1; v < upright.size(); v += 2) upright[v] = 1 - upright[v];
            set("uvs", array_of(std::move(upright), 2));
            set("flip_tex_coords", has_own = true);
        }
        return has_own;
    }

    void write_frames(const MaterialUse& material, bool has_uvs) {
        has_normals_ = attributes_["NORMAL"] && !topology_.is_thickened();
        if (!has_normals_) return set("face_normals", true);
        set("normals", attribute("NORMAL", {"VEC3"}));
        has_tangents_ = material.needs_tangents && attributes_["TANGENT"];
        if (has_tangents_ || (material.needs_tangents && has_uvs)) set("smooth_tangents", true);
        if (!has_tangents_) return;
        const Array tangents = attribute("TANGENT", {"VEC4"});
        set("vertex_tangent", columns_of(tangents, 0, 3));
        set("vertex_tangent_w", columns_of(tangents, 3, 1));
    }

    void write_colors(const MaterialUse& material) {
        if (!attributes_["COLOR_0"]) return;
        const Array colors = attribute("COLOR_0", {"VEC3", "VEC4"});
        set("vertex_color", columns_of(colors, 0, 3));
        if (material.has_alpha && width_of(colors) == 4)
            set("vertex_alpha", columns_of(colors, 3, 1));
    }

    void write_morphs(Keys weights) {
        const Json targets = primitive_["targets"];
        if (targets.size() == 0) return;
        const std::vector<size_t> used = targets_in_use(weights, targets.size());
        accessors_.document().reserve(double(weights.values.floats().size_bytes()), targets);
        if (used.empty()) return;
        std::vector<float> kept;
        for (auto rest = weights.values.floats(); !rest.empty();
             rest = rest.subspan(targets.size())) {
            for (const size_t target : used) kept.push_back(rest[target]);
        }
        weights.values = Array(std::move(kept));
        weights.write(out_, node_, "morph_weight");
        set("morph_positions", offsets_of("POSITION", used));
        if (has_normals_) set("morph_normals", offsets_of("NORMAL", used));
        if (has_tangents_) set("morph_tangents", offsets_of("TANGENT", used));
        for (const size_t target : used) {
            for (const char* name : {"TEXCOORD_0", "TEXCOORD_1", "COLOR_0"}) {
                if (const Json given = targets.at(target)[name])
                    given.warn("is left out; only positions, normals and tangents morph",
                               Code::no_effect);
            }
        }
    }

    Array offsets_of(const std::string& name, std::span<const size_t> targets) {
        const size_t size = 3 * topology_.vertex_count();
        accessors_.document().reserve(4.0 * double(size) * double(targets.size()),
                                      primitive_["targets"]);
        std::vector<float> offsets(size * targets.size());
        for (size_t place = 0; place < targets.size(); ++place) {
            const Json index = primitive_["targets"].at(targets[place])[name];
            if (!index) continue;
            const Array own = fitted(accessors_.floats(index, {"VEC3"}), index);
            std::ranges::copy(own.floats(), &offsets[place * size]);
        }
        return array_of(std::move(offsets), 3);
    }

    /// Files put any number where a joint has no weight.
    void write_skin(NodeId skeleton, size_t joint_count) {
        size_t sets = 0;
        while (attributes_["JOINTS_" + std::to_string(sets)]) ++sets;
        if (sets == 0) return;
        const size_t width = 4 * sets;
        accessors_.document().reserve(8.0 * double(width) * double(topology_.vertex_count()),
                                      attributes_);
        std::vector<int32_t> joints(width * topology_.vertex_count());
        std::vector<float> weights(joints.size());
        for (size_t part = 0; part < sets; ++part) {
            const std::string name = "JOINTS_" + std::to_string(part);
            const Array own_joints = attribute(name, {"VEC4"}),
                        own_weights = attribute("WEIGHTS_" + std::to_string(part), {"VEC4"});
            for (size_t index = 0; index < own_joints.floats().size(); ++index) {
                const float joint = own_joints.floats()[index],
                            weight = own_weights.floats()[index];
                if (weight <= 0) continue;
                if (joint < 0 || joint >= float(joint_count))
                    attributes_[name].fail("has " + format_number(joint) + ", and the skin has " +
                                           counted(joint_count, "joint"));
                const size_t place = index / 4 * width + 4 * part + index % 4;
                joints[place] = int32_t(joint);
                weights[place] = weight;
            }
        }
        set("joints", array_of(std::move(joints), width));
        set("joint_weights", array_of(std::move(weights), width));
        set("skeleton", skeleton);
    }

    Json primitive_, attributes_, packed_;
    Accessors& accessors_;
    NodeWriter& out_;
    std::optional<DracoMesh> draco_;
    Array positions_;
    Topology topology_;
    NodeId node_;
    bool has_normals_ = false, has_tangents_ = false;
};

}  // namespace

size_t target_count(const Json& mesh) {
    size_t count = 0;
    for (const Json& primitive : mesh["primitives"].items()) {
        const size_t own = primitive["targets"].size();
        if (own > 0 && count > 0 && own != count)
            primitive["targets"].fail("must be as many as those of the mesh's other primitives");
        count = std::max(count, own);
    }
    return count;
}

std::optional<NodeId> write_mesh(const Json& mesh, const Deformation& deformation, float line_width,
                                 Accessors& accessors, Materials& materials, NodeWriter& out) {
    std::vector<NodeId> parts;
    for (const Json& primitive : mesh["primitives"].items()) {
        if (is_empty(primitive, accessors.document())) {
            primitive.warn("has no vertices, and is left out");
        } else if (const std::optional<NodeId> part =
                       PrimitiveWriter(primitive, line_width, accessors, out)
                           .write(deformation, materials)) {
            parts.push_back(*part);
        }
    }
    if (parts.size() <= 1) return parts.empty() ? std::nullopt : std::optional(parts[0]);
    const NodeId merge = out.add("shape", "merge", mesh.where());
    for (const NodeId part : parts) out.link(merge, part);
    return merge;
}

}  // namespace scrim::gltf
