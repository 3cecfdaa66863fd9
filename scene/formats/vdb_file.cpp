#include "scene/formats/vdb_file.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/io/child_process.h"
#include "core/io/encoding.h"
#include "core/io/installed.h"
#include "core/io/resources.h"
#include "core/runtime/diagnostics.h"

namespace scrim {
namespace {

/// The reader's process, and its output.
class VdbReader {
public:
    VdbReader(const std::string& path, const std::string& name)
        : path_(path), process_({installed_file(vdb_reader_file), path, name}) {}

    template <class T>
    void fill(std::span<T> items) {
        if (!process_.read(std::as_writable_bytes(items))) fail();
    }

    template <class T>
    std::vector<T> take(uint64_t count) {
        const double bytes = double(count) * sizeof(T);
        if (bytes > 1e8 && 2.5 * bytes > double(memory_left().at_most))
            throw InputError({path_}, "its grid needs about " +
                                          format_bytes(uint64_t(std::min(2.5 * bytes, 1e18))) +
                                          " of memory, which is more than there is");
        std::vector<T> items(count);
        fill(std::span(items));
        return items;
    }

private:
    [[noreturn]] void fail() {
        constexpr int not_loaded = 127;
        throw InputError({path_}, process_.finish() == not_loaded
                                      ? "it cannot be read, since OpenVDB is not installed"
                                      : "the file is damaged, or too large for the memory: OpenVDB "
                                        "stopped while reading it");
    }

    std::string path_;
    ChildProcess process_;
};

}  // namespace

VdbGrid read_vdb_grid(const std::string& path, const std::string& name) {
    VdbReader reader(path, name);
    VdbGrid grid{};
    reader.fill(std::span<VdbHeader>(static_cast<VdbHeader*>(&grid), 1));
    if (grid.complaint_length > 0) {
        std::vector<char> complaint =
            reader.take<char>(std::min<uint64_t>(grid.complaint_length, 1000));
        std::ranges::replace_if(
            complaint, [](uint8_t letter) { return letter < ' '; }, '?');
        throw InputError({path}, decoded_text({complaint.begin(), complaint.end()}));
    }
    grid.tiles = reader.take<VdbTile>(grid.tile_count);
    grid.leaf_origins = reader.take<Voxel>(grid.leaf_count);
    grid.values = reader.take<float>(grid.leaf_count * vdb_leaf_size * grid.channels);

    const auto are_finite = [](const auto& numbers) {
        return std::ranges::all_of(numbers, [](auto x) { return std::isfinite(x); });
    };
    if (!are_finite(grid.values) || !are_finite(grid.background) || !are_finite(grid.to_world) ||
        !std::ranges::all_of(grid.tiles, are_finite, &VdbTile::value))
        throw InputError({path}, "the grid \"" + name + "\" holds a NaN or an infinity");
    return grid;
}

}  // namespace scrim
