#pragma once

#include "core/io/file_finder.h"
#include "scene/formats/gltf/json.h"

namespace scrim::gltf {

/// A .gltf or .glb file, and the bytes that it names. Each is read when it is first needed. Members
/// throw InputError.
class Document {
public:
    /// It may unpack to `max_megabytes`, and to `expansion_limit` times its files beyond that.
    static constexpr double expansion_limit = 256;

    /// `files` gets each that it reads.
    Document(const std::string& path, double max_megabytes, std::vector<FileStamp>& files,
             Diagnostics& diagnostics);
    Document(const Document&) = delete;
    Document& operator=(const Document&) = delete;

    const Json& root() const { return root_; }
    Json operator[](const std::string& key) const { return root_[key]; }

    struct View {
        std::string_view bytes;
        size_t stride;  // 0 if it gives none.
    };

    /// The buffer view that this index stands for, unpacked.
    View view(const Json& index);

    /// What a URI stands for: its own data, or a file. Never an address on a network.
    std::string contents_of(const Json& uri);

    /// Refuses the file if, with this much more, it unpacks to too much.
    void reserve(double bytes, const Json& purpose);

private:
    std::string read_and_count(const std::string& path);
    std::string_view json_chunk();
    std::string_view slice_of_buffer(const Json& range);
    std::string_view buffer(size_t index);
    void check_extensions() const;

    std::string path_;
    std::vector<FileStamp>& files_;
    const SearchFolders no_folders_{{}};
    std::set<uint64_t> counted_files_;
    double allowance_, reserved_ = 0;
    std::string contents_;
    std::optional<std::string_view> binary_chunk_;
    Json root_;
    std::map<size_t, std::string> buffers_, unpacked_views_;
};

}  // namespace scrim::gltf
