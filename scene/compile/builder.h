#pragma once

#include <functional>
#include <unordered_map>

#include "core/plugin/parameters.h"

namespace scrim {

/// An object, and what its textures ask of the shapes that hold it.
struct BuiltObject {
    ObjectPtr object;  // Null if there is an error in it.
    PrimvarRequests needs;
};

struct BuildOptions {
    std::string integrator;  // Replaces the type that the description gives, unless it is empty.
    int sensor = 0;          // Counts to the one that renders.
    std::optional<int> frame;

    /// Materials from another description, which references to these ids get.
    std::map<std::string, BuiltObject> materials;

    /// The frame that will be rendered, if that may not be the film's own.
    std::function<Window(const Window&)> resize;

    bool wants_motion_vectors = false;  // Whatever the scene says.
    std::string camera;                 // The id of the sensor, in place of its number.
};

/// What each node became when it was last built.
struct BuildCache {
    struct Entry : BuiltObject {
        std::shared_ptr<const Node> node;
        const Plugin* plugin = nullptr;
        std::vector<ObjectPtr> held;
        OutsideInputs inputs;
        Diagnostics diagnostics;
        RetainedResults retained;
    };

    Folders search_folders;
    std::unique_ptr<SearchFolders> listed_folders;
    std::unordered_map<int, Entry> entries;  // By node.
};

/// Builds a description's nodes into objects: each once, after all that it holds, and many at a
/// time. A node keeps its object from the cache unless it, or something that it depends on,
/// differs.
class Builder {
public:
    Builder(const Context& context, const SceneDescription& scene, const BuildOptions& options,
            BuildCache& cache, Diagnostics& diagnostics);
    Builder(const Builder&) = delete;
    Builder& operator=(const Builder&) = delete;

    /// Drops from the cache what was not wanted.
    ~Builder();

    /// What these links lead to. An object is null if there is an error in it, which has then been
    /// reported.
    std::vector<ObjectPtr> build(const std::vector<const Property*>& links);

    /// A node that the description lacks.
    ObjectPtr build_implied(Node node);

    /// Whether another object holds this one.
    bool is_held(NodeId node) const { return jobs_.at(node.index).uses > 1; }

    const BuiltObject& result_of(NodeId node) const { return *jobs_.at(node.index).result; }

    /// Each object's id, or its type and a count if it has none.
    std::unordered_map<const Object*, std::string> take_names() { return std::move(names_); }

    /// Those of the description and of its nodes, each once, in order of path.
    std::vector<FileStamp> input_files() const;

private:
    struct Job {
        std::shared_ptr<const Node> node;
        const Plugin* plugin = nullptr;  // Null if it cannot be built.
        std::vector<std::pair<const Property*, const Job*>> held;
        int height = -1;  // Above all that it holds; -1 until those are enlisted.
        int uses = 0;
        int nodes = 1;            // Itself and all that it holds, as a tree.
        Diagnostics diagnostics;  // From planning.
        BuildCache::Entry* result = nullptr;
    };

    const Job* enlist(const Property& link, int depth, Diagnostics& holders);
    const Job* enlist(int key, std::shared_ptr<const Node> node, int depth);
    const Job* enlist_implied(Node node);
    const Job* enlist_supplied(const std::string& id);
    void plan(Job& job, int depth);
    void run_waiting();
    void run(const Job& job) const;
    void construct_object(const Job& job) const;
    void warn_about_borrowed(const Node& node, BuildCache::Entry& result) const;
    std::string name_of(const Job& job);

    const Context& context_;
    const SceneDescription& scene_;
    const BuildOptions& options_;
    BuildCache& cache_;
    Diagnostics& diagnostics_;
    const Property* sensor_link_;  // To the one that renders; null if there is none.
    Timing timing_;
    mutable SharedFiles shared_files_;
    std::set<std::string> asset_folders_;  // Searched only because an included file is there.
    std::unordered_map<int, Job>
        jobs_;  // By node. Those outside the description count down from -1.
    int outside_count_ = 0;
    std::map<std::string, const Job*> supplied_;
    std::vector<Job*> waiting_;  // Each stands after those that it holds.
    std::unordered_map<const Object*, std::string> names_;
    std::unordered_map<std::string, int> unnamed_;
};

}  // namespace scrim
