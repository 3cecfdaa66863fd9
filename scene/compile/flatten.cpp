#include "scene/compile/flatten.h"

#include "core/io/text.h"
#include "scene/animation/deformer.h"
#include "scene/compile/chosen_sensor.h"
#include "scene/compile/inheritance.h"
#include "scene/compile/plain_parameters.h"
#include "scene/formats/usd/imported_stage.h"

namespace scrim {
namespace {

bool is_merge(const Node& node) { return node.kind == "shape" && same_name(node.type, "merge"); }

void set_property(Node& node, const std::string& name, Value value) {
    std::erase_if(node.properties, [&](const Property& old) { return same_name(old.name, name); });
    node.properties.push_back({name, std::move(value)});
}

/// A group's scale moves its lights and cameras, and does not stretch or mirror them.
PreciseTransform rigidly(const PreciseTransform& world, const PreciseTransform& own) {
    const Vec3d z = normalize(world.z), x = normalize(cross(world.y, z));
    const PreciseTransform turn{x, cross(z, x), z};
    PreciseTransform placed = is_finite(turn.as<float>()) ? turn * own : own;
    placed.origin = world.point(own.origin);
    return placed;
}

/// The groups that something else than a group holds, in order.
std::vector<NodeId> outermost_groups(const SceneDescription& scene) {
    const std::vector<NodeId> nodes = scene.nodes();
    if (std::ranges::none_of(nodes, [&](NodeId id) { return is_group(scene.node(id)); })) return {};
    std::vector<NodeId> groups;
    std::set<int> known;
    for (const NodeId id : nodes) {
        const Node& holder = scene.node(id);
        if (is_group(holder) || holder.kind == "skeleton") continue;
        for (const Property& link : holder.properties) {
            const std::optional<NodeId> target = scene.target_of(link.value);
            if (target && is_group(scene.node(*target)) && known.insert(target->index).second)
                groups.push_back(*target);
        }
    }
    return groups;
}

/// Those that its shape has no use for, and those that a light states too, as `visible_camera`.
Inheritance::Properties for_heir(const Node& heir, Inheritance::Properties properties,
                                 const Inheritance::Properties& unused) {
    std::erase_if(properties, [&](const Property* given) {
        const auto is_it = [&](const Property& own) { return same_name(own.name, given->name); };
        return std::ranges::count(unused, given) == 0 &&
               (heir.kind != "emitter" || std::ranges::none_of(heir.properties, is_it));
    });
    return properties;
}

/// A stage is read only around its frame.
void warn_of_unread_motion(const SceneDescription& scene, const Timing& timing,
                           Diagnostics& diagnostics) {
    const double reach = std::max(-timing.shutter_open, timing.shutter_close);
    for (const ImportedAsset& asset : scene.source().assets) {
        if (asset.stage && reach > asset.stage->motion_range.value_or(infinity) + 1e-5)
            diagnostics.warn(
                scene.node(asset.holders.front()).where,
                R"(the shutter is open for longer than the stage's motion was read; set its "motion_range" to )" +
                    format_number(float(reach)));
    }
}

class Flattener {
public:
    Flattener(const Context& context, const SceneDescription& scene,
              const std::vector<NodeId>& tops)
        : context_(context), scene_(scene), flat_(scene), inheritance_(scene) {
        trees_.reserve(tops.size());
        for (const NodeId top : tops) {
            Tree& tree = trees_.emplace_back(Tree{top, Hierarchy(context, scene, top)});
            unmerged_[top.index] = &tree;
            tree.shares = inheritance_.shares_in(tree.hierarchy);
            for (const Member& member : tree.hierarchy.members()) ++uses_[key_of(tree, member)];
        }
    }

    SceneDescription run(const BuildOptions& options, Diagnostics& diagnostics) && {
        raise_lights_and_sensors(options.camera, diagnostics);
        const Timing timing = timing_of(context_, flat_, options);
        choose_times(timing);
        warn_of_unread_motion(scene_, timing, diagnostics);
        for (Tree& tree : trees_) {
            const bool moves =
                std::ranges::any_of(tree.hierarchy.levels(), &Hierarchy::Level::moves);
            for (const double time : std::span(times_).first(moves ? times_.size() : 1))
                tree.worlds.push_back(tree.hierarchy.worlds_at(time));
            for (const auto& [level, node] : tree.raised) {
                if (inheritance_.has_parameter(flat_.node(node), "to_world"))
                    place(flat_.edit(node), tree, level);
            }
        }
        for (const Tree& tree : trees_) replace_by_merge(tree.top);
        inheritance_.warn_about_unused(diagnostics);
        return std::move(flat_);
    }

private:
    using Member = Hierarchy::Member;

    struct Tree {
        NodeId top;
        Hierarchy hierarchy;
        std::vector<Inheritance::Share> shares;
        std::vector<Hierarchy::Worlds> worlds;  // For each time, or one for all.
        std::vector<Member> raised;             // The copies of its lights and sensors.
        std::map<int, Array> joint_matrices;    // By skeleton.
    };

    /// Members with the same key can be instances of one another.
    using Key = std::pair<int, const Inheritance::Properties*>;

    static Key key_of(const Tree& tree, const Member& member) {
        const auto& given = tree.shares[member.level].properties;
        return {member.node.index, given->empty() ? nullptr : given.get()};
    }

    /// One that has no name of its own goes by its group's.
    const std::string& name_of(const Tree& tree, const Member& member) const {
        const std::string& own = scene_.node(member.node).id;
        return own.empty() ? scene_.node(tree.hierarchy.levels()[member.level].node).id : own;
    }

    /// They stand at the top, right after their group.
    void raise_lights_and_sensors(const std::string& camera, Diagnostics& diagnostics) {
        std::map<int, Tree*> waiting;
        for (Tree& tree : trees_) waiting[tree.top.index] = &tree;
        std::vector<Property> links;
        for (const Property& link : scene_.node(SceneDescription::root).properties) {
            links.push_back(link);
            const auto* node = std::get_if<NodeId>(&link.value);
            const auto found =
                node != nullptr ? waiting.extract(node->index) : decltype(waiting)::node_type();
            if (!found) continue;
            Tree& tree = *found.mapped();
            for (const Member& member : tree.hierarchy.members()) {
                if (scene_.node(member.node).kind != "shape")
                    links.push_back({"", raise(tree, member, camera)});
            }
        }
        flat_.edit(SceneDescription::root).properties = std::move(links);
        for (const auto& [top, tree] : waiting) {
            if (std::ranges::any_of(tree->hierarchy.members(), [&](const Member& member) {
                    return scene_.node(member.node).kind != "shape";
                }))
                diagnostics.warn(scene_.node(tree->top).where,
                                 "its lights and sensors are left out, since it is inside a "
                                 "shapegroup or a merge",
                                 Code::no_effect);
        }
    }

    /// A sensor may have other ids, which `camera` can be one of.
    NodeId raise(Tree& tree, const Member& member, const std::string& camera) {
        Node copy = scene_.node(member.node);
        copy.id = scene_.find(camera) == member.node ? camera : name_of(tree, member);
        inheritance_.apply(*tree.shares[member.level].properties, copy);
        return tree.raised.emplace_back(Member{member.level, flat_.insert(std::move(copy))}).node;
    }

    void choose_times(const Timing& timing) {
        times_ = shutter_times(timing, 16);
        if (timing.needs_next_frame) times_.push_back(0.5 * (timing.open() + timing.close()) + 1);
        std::ranges::sort(times_);
        times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
    }

    /// Puts the world of a level before its own transform.
    void place(Node& node, const Tree& tree, int level) const {
        const auto is_given = [&](const char* name) {
            return std::ranges::any_of(node.properties, [&](const Property& property) {
                return same_name(property.name, name);
            });
        };
        Keyframes own{{0, Transform{}}};
        PreciseTransform start;
        if (is_given("to_world") || (node.kind == "emitter" && is_given("position"))) {
            PlainParameters in(context_, node);
            own = in.get().keyframes("to_world", "");
            start.origin = Vec3d(in.get().vector("position", {0, 0, 0}, ""));
            if (is_given("position")) set_property(node, "position", Vector());
        }
        const bool moves = tree.hierarchy.levels()[level].moves || own.size() > 1;
        Animation keys;
        for (size_t step = 0; step < (moves ? times_.size() : 1); ++step) {
            const PreciseTransform& world =
                tree.worlds[std::min(step, tree.worlds.size() - 1)][level];
            const PreciseTransform local = transform_at(own, times_[step]).as<double>() * start;
            const PreciseTransform whole =
                node.kind == "shape" ? world * local : rigidly(world, local);
            keys.push_back({times_[step], to_matrix(whole.as<float>())});
        }
        const bool changes =
            std::ranges::count(keys, keys[0].matrix, &MatrixKey::matrix) < std::ssize(keys);
        set_property(node, "to_world", changes ? Value(keys) : keys[0].matrix);
    }

    /// Unless that is done, or the node is no outermost group.
    void replace_by_merge(NodeId group) {
        const auto waiting = unmerged_.extract(group.index);
        if (!waiting) return;
        Tree& tree = *waiting.mapped();
        const Node& top = scene_.node(tree.top);
        Node merge{"shape", "merge", top.id, top.where};
        for (const Member& member : tree.hierarchy.members()) {
            const Node& node = scene_.node(member.node);
            if (node.kind != "shape" || same_name(node.type, "shapegroup")) continue;
            const bool is_shared = tree.hierarchy.levels()[member.level].group->copies() ||
                                   (uses_[key_of(tree, member)] > 1 && can_be_instanced(node));
            if (is_shared) {
                merge.properties.push_back({"", instance_of(tree, member)});
                continue;
            }
            for (Node& part : parts_of(tree, member)) {
                if (part.id.empty()) part.id = name_of(tree, member);
                Inheritance::add_sets(tree.shares[member.level].sets, part);
                if (!follows_skeleton(part, tree)) place(part, tree, member.level);
                merge.properties.push_back({"", flat_.insert(std::move(part))});
            }
        }
        flat_.edit(tree.top) = std::move(merge);
    }

    /// Calls `visit(node)` for it, or for all that it merges.
    void for_each_part(const Node& node, auto&& visit, int depth = 0) const {
        if (is_group(node) || depth > 8)
            throw InputError(node.where,
                             "a merge within a group holds only plain shapes; use a group");
        if (!is_merge(node)) return visit(node);
        for (const Property& link : node.properties) {
            if (const std::optional<NodeId> part = scene_.target_of(link.value))
                for_each_part(scene_.node(*part), visit, depth + 1);
        }
    }

    bool can_be_instanced(const Node& node) const {
        bool is_rigid = true;
        for_each_part(node, [&](const Node& part) {
            is_rigid &= !skeleton_of(scene_, part) &&
                        std::ranges::none_of(part.properties, [](const Property& property) {
                            return std::holds_alternative<Animation>(property.value);
                        });
        });
        return is_rigid;
    }

    /// With what its groups say of it.
    std::vector<Node> parts_of(const Tree& tree, const Member& member) {
        std::vector<Node> parts;
        for_each_part(scene_.node(member.node), [&](const Node& part) {
            if (same_name(part.type, "shapegroup")) return;
            hand_down(*tree.shares[member.level].properties, parts.emplace_back(part));
        });
        return parts;
    }

    /// What a shape has no use for goes to copies of its area light, or of all that it instances.
    /// Returns whether anything has changed.
    bool hand_down(const Inheritance::Properties& properties, Node& node, int depth = 0) {
        const Inheritance::Properties unused = inheritance_.apply(properties, node);
        bool has_changed = unused.size() < properties.size();
        if (properties.empty() || depth > Hierarchy::max_depth) return has_changed;
        for (Property& link : node.properties) {
            const std::optional<NodeId> held = flat_.target_of(link.value);
            const bool inherits =
                held && (flat_.node(*held).kind == "emitter" ||
                         (flat_.node(*held).kind == "shape" && link.name != "scalp"));
            if (!inherits) continue;
            const Inheritance::Properties given = for_heir(flat_.node(*held), properties, unused);
            if (given.empty()) continue;
            const auto [heir, is_new] = heirs_.try_emplace({held->index, given}, *held);
            if (is_new) {
                replace_by_merge(*held);
                Node copy = flat_.node(*held);
                if (hand_down(given, copy, depth + 1)) heir->second = flat_.insert(std::move(copy));
            }
            if (heir->second == *held) continue;
            link.value = heir->second;
            has_changed = true;
        }
        return has_changed;
    }

    NodeId instance_of(Tree& tree, const Member& member) {
        const Node& node = scene_.node(member.node);
        const auto [prototype, is_new] = prototypes_.try_emplace(key_of(tree, member));
        if (is_new) {
            Node group{.kind = "shape", .type = "shapegroup", .where = node.where};
            for (Node& part : parts_of(tree, member))
                group.properties.push_back({"", flat_.insert(std::move(part))});
            prototype->second = flat_.insert(std::move(group));
        }
        const Hierarchy::Level& level = tree.hierarchy.levels()[member.level];
        const Node& holder = scene_.node(level.node);
        const std::optional<Array>& copies = level.group->copies();
        Node instance{"shape",
                      copies ? "instances" : "instance",
                      holder.id.empty() ? node.id : holder.id,
                      holder.where,
                      {{"", prototype->second}}};
        if (copies) instance.properties.push_back({"transforms", *copies});
        Inheritance::add_sets(tree.shares[member.level].sets, instance);
        place(instance, tree, member.level);
        return flat_.insert(std::move(instance));
    }

    /// If it has one, it gets the matrices in place of the link. They lead to the world.
    bool follows_skeleton(Node& mesh, Tree& tree) const {
        const std::optional<NodeId> skeleton = skeleton_of(scene_, mesh);
        if (!skeleton) return false;
        auto found = tree.joint_matrices.find(skeleton->index);
        if (found == tree.joint_matrices.end())
            found =
                tree.joint_matrices
                    .emplace(skeleton->index, tree.hierarchy.joint_matrices(*skeleton, tree.worlds))
                    .first;
        std::erase_if(mesh.properties,
                      [](const Property& link) { return link.name == "skeleton"; });
        set_property(mesh, "joint_matrix_keys", found->second);
        if (tree.worlds.size() > 1)
            set_property(mesh, "joint_matrix_times",
                         Array(std::vector<float>(times_.begin(), times_.end())));
        return true;
    }

    const Context& context_;
    const SceneDescription& scene_;
    SceneDescription flat_;
    Inheritance inheritance_;
    std::vector<Tree> trees_;
    std::vector<double> times_;  // At which all that moves is sampled.
    std::map<Key, int> uses_;
    std::map<Key, NodeId> prototypes_;
    std::map<int, Tree*> unmerged_;  // By top.
    std::map<std::pair<int, Inheritance::Properties>, NodeId> heirs_;
};

}  // namespace

std::optional<SceneDescription> flatten(const Context& context, const SceneDescription& scene,
                                        const BuildOptions& options, Diagnostics& diagnostics) {
    const std::vector<NodeId> tops = outermost_groups(scene);
    if (tops.empty()) return std::nullopt;
    return Flattener(context, scene, tops).run(options, diagnostics);
}

}  // namespace scrim
