#pragma once

#include <map>
#include <optional>
#include <set>
#include <string_view>

#include "scrim/diagnostic.h"
#include "scrim/file_stamp.h"
#include "scrim/value.h"

namespace scrim {

/// One thing that is said about a node.
struct Property {
    std::string name;  // A link to another node may have none.
    Value value;
    Location where;

    // What a reader may add.
    std::string tag;       // The file's word for this kind of value, for messages.
    std::string spelling;  // The file's name for it, if that differs.

    /// If the value names a file: where that is looked for, before the scene's search folders.
    std::vector<std::string> folders;

    bool is_rec709 = false;  // Its colour is linear Rec. 709, whatever the working space.
};

/// A material, shape, light, camera or anything else in docs/parameters.md.
struct Node {
    std::string kind;  // Such as "bsdf",
    std::string type;  // and "diffuse".
    std::string id;    // It may be empty. Only a reader can give two nodes the same.
    Location where;
    std::vector<Property> properties;
    bool is_broken = false;       // Its reader has reported an error in it.
    bool scales_to_fit = false;   // A colour that is too bright is dimmed, and not refused.
    bool is_dispensable = false;  // A fault in its file is a warning, and leaves only it out.
};

struct LoadOptions {
    /// Values for the `$name`s of a file. Of two for one name, the later wins.
    std::vector<std::pair<std::string, std::string>> definitions;

    /// Where files are looked for, after the scene's own folder.
    std::vector<std::string> search_folders;

    /// The frame to render, which is also `$frame`.
    std::optional<int> frame;

    /// Replaces the scene's environment: an HDRI, the name of a built-in lighting, or "none".
    std::string environment;

    /// The width over the height of the picture that an asset's own framing is to fill.
    float aspect = 4.F / 3;
};

struct ImportedStage;

/// What was read for the `gltf` or `usd` shapes that ask for the same thing.
struct ImportedAsset {
    std::string request;
    std::vector<NodeId> holders;  // Those shapes.
    NodeId first, end;            // The nodes that were added for them.
    std::vector<FileStamp> files;
    std::vector<Diagnostic> diagnostics;
    std::shared_ptr<const ImportedStage> stage;  // For Scrim's own use. Null unless it is USD.
};

/// What a description was read from. All of it is empty for one that was made in memory.
struct SceneSource {
    std::string path;
    LoadOptions options;
    std::vector<FileStamp> files;  // That one and the others, as they were when they were read.
    std::set<std::string> used_variables;
    std::vector<Diagnostic> diagnostics;  // Each commit reports them with its own.
    std::vector<ImportedAsset> assets;

    /// `files`, and those of the assets.
    std::vector<FileStamp> all_files() const {
        std::vector<FileStamp> all = files;
        for (const ImportedAsset& asset : assets)
            all.insert(all.end(), asset.files.begin(), asset.files.end());
        return all;
    }
};

/// A scene as a graph of nodes, in no file format. It is plain data, and cheap to copy. Types and
/// parameters are checked when a Session commits it. Members throw InputError for a NodeId that is
/// not in it.
class SCRIM_API SceneDescription {
public:
    /// What it links to stands in the scene.
    static constexpr NodeId root{0};

    SceneDescription();

    /// A node that stands in the scene. Throws InputError if the id is taken.
    NodeId add(std::string kind, std::string type, std::string id = "");

    /// A node that is only the parameter of another, such as a shape's emitter. It is linked as by
    /// `set`.
    NodeId add_to(NodeId parent, std::string_view parameter, std::string kind, std::string type,
                  std::string id = "");

    /// Replaces whatever the parameter held, and removes a nested node that nothing then links to.
    /// A link may go by its kind, so `set(shape, "bsdf", material)` replaces a shape's material.
    /// An empty name replaces nothing, and adds one more link.
    void set(NodeId node, std::string_view parameter, Value value, Location where = {});

    /// Back to its default.
    void unset(NodeId node, std::string_view parameter);

    /// With every link to it, and the nested nodes that nothing else can reach.
    void remove(NodeId node);

    /// By its id, or by a path of parameters from there, as in "lamp.emitter". A path may also
    /// start at the root, as in "sensor.film". Throws InputError if it leads nowhere.
    NodeId at(std::string_view path) const;

    std::optional<NodeId> find(std::string_view id) const;

    /// Where a NodeId or a Reference leads; nothing for other values.
    std::optional<NodeId> target_of(const Value& value) const;

    const Node& node(NodeId node) const { return *snapshot(node); }

    /// In the order in which they were added.
    std::vector<NodeId> nodes() const;
    std::vector<std::string> ids() const;

    /// The node as it is now. An edit gives the description a new one, and leaves this as it is.
    const std::shared_ptr<const Node>& snapshot(NodeId node) const;

    /// Where relative file names are looked for, in order, after the folder of any file that gave
    /// them. At first, the working folder.
    const std::vector<std::string>& search_folders() const { return search_folders_; }
    void set_search_folders(std::vector<std::string> folders);

    const SceneSource& source() const { return *source_; }

    /// Whether it differs from what its source says.
    bool is_edited() const { return is_edited_; }

    /// Whether one is a copy of the other, and neither has been edited since.
    bool operator==(const SceneDescription&) const = default;

    // For readers.

    /// A node that nothing links to yet. It is found by its id only after `add_id`.
    NodeId insert(Node node);
    void add_id(const std::string& id, NodeId node);

    /// The number that the next node will get.
    NodeId next_node() const { return {int(nodes_.size())}; }

    /// Removes a run of nodes, and every link to one of them by its NodeId.
    void erase(NodeId first, NodeId end);

    /// Valid until the description is next copied or committed.
    Node& edit(NodeId node);
    void set_source(SceneSource source);

private:
    /// Its place among the properties. `by_kind` lets it be the kind of the only such link.
    std::optional<size_t> place_of(NodeId node, std::string_view parameter, bool by_kind) const;
    void remove_if_unlinked(const Value& link);
    std::optional<NodeId> follow(std::string_view path) const;

    std::vector<std::shared_ptr<const Node>> nodes_;  // Null where one was removed.
    std::map<std::string, NodeId, std::less<>> ids_;
    std::vector<std::string> search_folders_{""};
    std::shared_ptr<const SceneSource> source_ = std::make_shared<const SceneSource>();
    bool is_edited_ = true;
};

/// Reads a scene file, a glTF asset or a USD stage. Throws InputError if the file as a whole is
/// unreadable. Other problems are in `source().diagnostics`, so that a commit can report all of
/// them at once.
SCRIM_API SceneDescription load_scene(const std::string& path, const LoadOptions& options = {});

}  // namespace scrim
