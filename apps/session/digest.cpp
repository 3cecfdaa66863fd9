#include "apps/session/digest.h"

#include <zlib.h>

#include <fstream>
#include <map>

namespace scrim {
namespace {

class Digest {
public:
    std::string text() const { return std::to_string(size_) + ":" + std::to_string(checksum_); }

    template <class T>
    void operator()(const T& plain) {
        static_assert(std::is_trivially_copyable_v<T>);
        add_bytes(std::as_bytes(std::span(&plain, 1)));
    }
    template <class T>
    void operator()(const std::vector<T>& list) {
        add_list(std::span(list));
    }
    void operator()(const std::string& text) { add_list(std::span(text)); }
    void operator()(const Reference& reference) { (*this)(reference.id); }
    void operator()(const Array& array) {
        (*this)(array.shape());
        add_list(array.floats());
        add_list(array.integers());
        add_bytes(std::as_bytes(std::span(array.bytes())));
    }

    void add_bytes(std::span<const std::byte> bytes) {
        if (bytes.empty()) return;  // To zlib, a null pointer means to start again.
        size_ += bytes.size();
        checksum_ = crc32_z(checksum_, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    }

private:
    void add_list(auto list) {
        (*this)(uint64_t{list.size()});
        add_bytes(std::as_bytes(list));
    }

    uint64_t size_ = 0, checksum_ = 0;
};

}  // namespace

std::string digest_of_file(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    std::vector<char> block(1 << 16);
    Digest digest;
    while (file.read(block.data(), std::ssize(block)).gcount() > 0)
        digest.add_bytes(std::as_bytes(std::span(block).first(file.gcount())));
    return digest.text();
}

std::string digest_of_input(const FileStamp& file) {
    constexpr int64_t large = 8 << 20;
    constexpr size_t most_files = 4096;
    thread_local std::map<std::string, std::pair<FileStamp, std::string>> known;
    if (const auto found = known.find(file.path);
        found != known.end() && found->second.first == file)
        return found->second.second;
    std::string digest = digest_of_file(file.path);
    if (known.size() == most_files) known.clear();
    const bool is_read_whole = digest.starts_with(std::to_string(file.bytes) + ":");
    if (file.bytes >= large && is_read_whole && file.is_current())
        known[file.path] = {file, digest};
    return digest;
}

std::string digest_of(const SceneDescription& scene) {
    Digest digest;
    for (const NodeId id : scene.nodes()) {
        const Node& node = scene.node(id);
        digest(id);
        for (const std::string* word : {&node.kind, &node.type, &node.id}) digest(*word);
        for (const Property& property : node.properties) {
            digest(property.name);
            digest(uint8_t(property.value.index()));
            std::visit(digest, property.value);
        }
    }
    return digest.text();
}

}  // namespace scrim
