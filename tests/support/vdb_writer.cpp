#include "tests/support/vdb_writer.h"

#include <cstring>

namespace scrim {
namespace {

struct VdbNode {
    std::map<int, VdbNode> children;
    std::map<int, float> values;
};

struct VdbBytes : std::string {
    void put(const auto& value) { append(reinterpret_cast<const char*>(&value), sizeof value); }
    void put_text(const std::string& words) {
        put(uint32_t(words.size()));
        append(words);
    }

    void put_mask(const auto& members, int bits_across) {
        std::string mask(size_t{1} << (3 * bits_across - 3), '\0');
        for (const auto& entry : members)
            mask[entry.first / 8] = char(mask[entry.first / 8] | 1 << (entry.first % 8));
        append(mask);
    }

    /// Only the active ones are stored.
    void put_values(const VdbNode& node, int bits_across) {
        put_mask(node.values, bits_across);
        put('\0');
        for (const auto& entry : node.values) put(entry.second);
    }

    void put_topology(const VdbNode& node, int bits_across) {
        if (bits_across == 3) return put_mask(node.values, 3);
        put_mask(node.children, bits_across);
        put_values(node, bits_across);
        for (const auto& entry : node.children) put_topology(entry.second, bits_across - 1);
    }

    void put_leaves(const VdbNode& node, int bits_across) {
        if (bits_across == 3) put_values(node, 3);
        for (const auto& entry : node.children) put_leaves(entry.second, bits_across - 1);
    }
};

int place_in_node(const Voxel& voxel, int shift, int bits) {
    const auto part = [&](int axis) { return (voxel[axis] >> shift) & ((1 << bits) - 1); };
    return (part(0) << 2 * bits) + (part(1) << bits) + part(2);
}

void put_test_grid(const TestGrid& grid, const std::string& unique_name, VdbBytes& file) {
    std::map<Voxel, VdbNode> roots;
    const auto twig_of = [&](const Voxel& v) -> VdbNode& {
        return roots[{v[0] & ~4095, v[1] & ~4095, v[2] & ~4095}].children[place_in_node(v, 7, 5)];
    };
    for (const auto& [voxel, value] : grid.voxels)
        twig_of(voxel).children[place_in_node(voxel, 3, 4)].values[place_in_node(voxel, 0, 3)] =
            value;
    for (const auto& [voxel, value] : grid.tiles)
        twig_of(voxel).values[place_in_node(voxel, 3, 4)] = value;

    for (const std::string& words : {unique_name, std::string("Tree_float_5_4_3"), std::string()})
        file.put_text(words);
    const size_t table = file.size();
    std::array<uint64_t, 3> offsets{table + 24};
    file.put(offsets);
    constexpr uint32_t by_active_mask = 2;
    file.put(std::array<uint32_t, 2>{by_active_mask, 0});
    file.put_text("AffineMap");
    const double size = grid.voxel_size;
    file.put(std::array<double, 16>{size, 0, 0, 0, 0, size, 0, 0, 0, 0, size, 0, grid.origin[0],
                                    grid.origin[1], grid.origin[2], 1});
    file.put(std::array<uint32_t, 4>{1, 0, 0, uint32_t(roots.size())});
    for (const auto& [origin, node] : roots) {
        file.put(origin);
        file.put_topology(node, 5);
    }
    offsets[1] = file.size();
    for (const auto& entry : roots) file.put_leaves(entry.second, 5);
    offsets[2] = file.size();
    std::memcpy(&file[table], offsets.data(), sizeof offsets);
}

}  // namespace

std::string vdb_file_of(std::initializer_list<TestGrid> grids) {
    VdbBytes file;
    file.put(std::array<uint32_t, 5>{0x56444220, 0, 224, 10, 0});
    file.append(
        "\1"
        "00000000-0000-0000-0000-000000000000");
    file.put(std::array<uint32_t, 2>{0, uint32_t(grids.size())});
    std::map<std::string, int> counts, seen;
    for (const TestGrid& grid : grids) ++counts[grid.name];
    for (const TestGrid& grid : grids)
        put_test_grid(grid,
                      counts[grid.name] > 1 ? grid.name + "\x1e" + std::to_string(seen[grid.name]++)
                                            : grid.name,
                      file);
    return {file.begin(), file.end()};
}

}  // namespace scrim
