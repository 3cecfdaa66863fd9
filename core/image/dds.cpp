#include "core/image/dds.h"

#include <tuple>

#include "core/image/half.h"

namespace scrim {
namespace {

/// Half floats' bits, stretched as the decoder has them while it interpolates.
using Codes = std::array<int, 3>;
using Block = std::array<Codes, 16>;

/// BC6H's modes with one line of colours, the most precise first. All but the last store the line's
/// second end as a difference.
struct Mode {
    int number, bits, second_bits;
};
constexpr std::array<Mode, 4> modes{{{15, 16, 4}, {11, 12, 8}, {7, 11, 9}, {3, 10, 10}}};

/// The diagonal of the block's box that its colours follow.
std::array<Codes, 2> line_through(const Block& block) {
    Codes low = block[0], high = block[0];
    size_t widest = 0;
    for (size_t c = 0; c < 3; ++c) {
        for (const Codes& texel : block)
            std::tie(low[c], high[c]) =
                std::pair(std::min(low[c], texel[c]), std::max(high[c], texel[c]));
        if (high[c] - low[c] > high[widest] - low[widest]) widest = c;
    }
    for (size_t c = 0; c < 3; ++c) {
        double covariance = 0;
        for (const Codes& texel : block)
            covariance += double(2 * texel[c] - low[c] - high[c]) *
                          (2 * texel[widest] - low[widest] - high[widest]);
        if (covariance < 0) std::swap(low[c], high[c]);
    }
    return {low, high};
}

/// From 0 to 15.
std::array<int, 16> places_on(const std::array<Codes, 2>& line, const Block& block) {
    std::array<int, 16> places{};
    for (size_t texel = 0; texel < block.size(); ++texel) {
        double along = 0, length = 1e-9;
        for (size_t c = 0; c < 3; ++c) {
            along += double(block[texel][c] - line[0][c]) * (line[1][c] - line[0][c]);
            length += square(double(line[1][c] - line[0][c]));
        }
        places[texel] = int(std::lround(15 * std::clamp(along / length, 0.0, 1.0)));
    }
    return places;
}

void append_block(const Block& block, std::string& bytes) {
    std::array<Codes, 2> line = line_through(block);
    const Mode mode = *std::find_if(modes.begin(), modes.end() - 1, [&](const Mode& candidate) {
        const auto fits = [&](size_t c) {
            const int shift = 16 - candidate.bits;
            return std::abs((line[1][c] >> shift) - (line[0][c] >> shift)) <
                   1 << (candidate.second_bits - 1);
        };
        return fits(0) && fits(1) && fits(2);
    });
    const int shift = 16 - mode.bits;
    for (Codes& end : line) {
        for (int& code : end) code = code >> shift << shift | (1 << shift) >> 1;
    }
    std::array<int, 16> places = places_on(line, block);
    if (places[0] >= 8) {  // Its top bit is not stored.
        std::swap(line[0], line[1]);
        for (int& place : places) place = 15 - place;
    }

    std::array<uint8_t, 16> packed{};
    int position = 0;
    const auto put = [&](int value, int count) {
        for (int bit = 0; bit < count; ++bit, ++position)
            packed[position / 8] |= (value >> bit & 1) << position % 8;
    };
    put(mode.number, 5);
    for (const int code : line[0]) put(code >> shift, 10);
    for (size_t c = 0; c < 3; ++c) {
        const int first = line[0][c] >> shift;
        put((line[1][c] >> shift) - (mode.bits > 10 ? first : 0), mode.second_bits);
        for (int bit = mode.bits - 1; bit >= 10; --bit) put(first >> bit, 1);
    }
    for (size_t texel = 0; texel < places.size(); ++texel) put(places[texel], texel == 0 ? 3 : 4);
    bytes.append(packed.begin(), packed.end());
}

struct Header {
    uint32_t magic = 0x20534444, size = 124, flags = 0x1007, height, width, pitch, depth = 0,
             mips = 1;
    std::array<uint32_t, 11> reserved{};
    std::array<uint32_t, 8> pixel_format{32, 4, 0x30315844};  // It only says "DX10".
    uint32_t capabilities = 0x1000, more_capabilities = 0;
    std::array<uint32_t, 3> unused{};
    uint32_t format, dimension = 3, kind = 0, array_size = 1, alpha_mode = 0;

    std::string bytes() const { return {reinterpret_cast<const char*>(this), sizeof(Header)}; }
};

}  // namespace

std::string encode_bc6h(std::span<const Rgbf> texels, int side) {
    const auto code_of = [](float value) {
        return (half_bits(value > 0 ? value : 0) * 64 + 32) / 31;
    };
    std::string bytes;
    for (int index = 0; index < square(side / 4); ++index) {
        Block block;
        for (int texel = 0; texel < 16; ++texel) {
            const Rgbf& color = texels[(index / (side / 4) * 4 + texel / 4) * side +
                                       index % (side / 4) * 4 + texel % 4];
            block[texel] = {code_of(color.r), code_of(color.g), code_of(color.b)};
        }
        append_block(block, bytes);
    }
    return bytes;
}

std::string dds_cube_header(int side, int mips, int cubes) {
    constexpr uint32_t has_size_and_mips = 0xa1007, is_complex_with_mips = 0x401008,
                       all_faces = 0xfe00, bc6h_uf16 = 95, is_cube = 4;
    const auto length = uint32_t(side);
    return Header{.flags = has_size_and_mips,
                  .height = length,
                  .width = length,
                  .pitch = length * length,
                  .mips = uint32_t(mips),
                  .capabilities = is_complex_with_mips,
                  .more_capabilities = all_faces,
                  .format = bc6h_uf16,
                  .kind = is_cube,
                  .array_size = uint32_t(cubes)}
        .bytes();
}

std::string dds_table(std::span<const float> values, int width, int height, int depth) {
    constexpr uint32_t has_pitch = 0x100f, has_depth = 0x800000, is_complex = 8,
                       is_volume = 0x200000, r8_unorm = 61;
    Header header{.flags = has_pitch,
                  .height = uint32_t(height),
                  .width = uint32_t(width),
                  .pitch = uint32_t(width),
                  .format = r8_unorm};
    if (depth > 1) {
        header.flags |= has_depth;
        header.depth = depth;
        header.capabilities |= is_complex;
        header.more_capabilities = is_volume;
        header.dimension = 4;
    }
    std::string bytes = header.bytes();
    for (const float value : values) bytes += char(std::lround(255 * value));
    return bytes;
}

}  // namespace scrim
