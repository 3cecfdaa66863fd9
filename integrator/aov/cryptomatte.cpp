#include "integrator/aov/cryptomatte.h"

#include <nlohmann/json.hpp>

namespace scrim {
namespace {

/// Appleby's MurmurHash3, for x86 and 32 bits, with a seed of 0.
uint32_t murmur_hash(std::string_view bytes) {
    uint32_t state = 0;
    for (size_t first = 0; first < bytes.size(); first += 4) {
        const std::string_view block = bytes.substr(first, 4);
        uint32_t word = 0;
        for (size_t byte = 0; byte < block.size(); ++byte)
            word |= uint32_t(uint8_t(block[byte])) << (8 * byte);
        state ^= std::rotl(word * 0xcc9e2d51U, 15) * 0x1b873593U;
        if (block.size() == 4) state = std::rotl(state, 13) * 5 + 0xe6546b64U;
    }
    state ^= uint32_t(bytes.size());
    state = (state ^ (state >> 16)) * 0x85ebca6bU;
    state = (state ^ (state >> 13)) * 0xc2b2ae35U;
    return state ^ (state >> 16);
}

std::string hexadecimal(uint32_t bits) {
    std::string digits;
    for (int shift = 28; shift >= 0; shift -= 4) digits += "0123456789abcdef"[(bits >> shift) & 15];
    return digits;
}

}  // namespace

uint32_t cryptomatte_id(std::string_view name) {
    // Neither denormal nor infinite, so that no program changes it.
    const uint32_t bits = murmur_hash(name);
    const uint32_t exponent = (bits >> 23) & 255;
    return exponent == 0 || exponent == 255 ? bits ^ (1U << 23) : bits;
}

Cryptomatte::Cryptomatte(std::string type, const std::vector<std::string>& names,
                         std::function<int(const Coverage&)> number_of)
    : type_(std::move(type)), names_(names), number_of_(std::move(number_of)) {
    for (const std::string& name : names) ids_.push_back(cryptomatte_id(name));
}

std::vector<std::string> Cryptomatte::channels() const {
    std::vector<std::string> names;
    for (int aov = 0; aov < ranks / 2; ++aov) {
        for (const char* suffix : {".r", ".g", ".b", ".a"})
            names.push_back(type_ + "0" + std::to_string(aov) + suffix);
    }
    return names;
}

void Cryptomatte::describe(Image& image) const {
    nlohmann::json manifest = nlohmann::json::object();
    for (size_t index = 0; index < names_.size(); ++index)
        manifest[names_[index]] = hexadecimal(ids_[index]);
    const std::string prefix =
        "cryptomatte/" + hexadecimal(cryptomatte_id(type_)).substr(0, 7) + "/";
    image.attributes[prefix + "name"] = type_;
    image.attributes[prefix + "hash"] = "MurmurHash3_32";
    image.attributes[prefix + "conversion"] = "uint32_to_float32";
    image.attributes[prefix + "manifest"] =
        manifest.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void Cryptomatte::write(std::span<const Coverage> pixel, float* values) const {
    using Rank = std::pair<uint32_t, float>;
    std::vector<Rank> ranked;
    for (const Coverage& coverage : pixel) {
        const uint32_t id = ids_[number_of_(coverage)];
        const auto found = std::ranges::find(ranked, id, &Rank::first);
        (found != ranked.end() ? *found : ranked.emplace_back(id, 0)).second += coverage.weight;
    }
    // A filter's negative lobes overshoot. Mattes stay from 0 to 1, and still sum to alpha.
    float total = 0, above_zero = 0;
    for (const auto& [id, weight] : ranked) {
        total += weight;
        above_zero += std::max(weight, 0.F);
    }
    std::erase_if(ranked, [&](const Rank& rank) { return rank.second <= 0 || total <= 0; });
    const float scale = ranked.empty() ? 0 : std::min(total, 1.F) / above_zero;
    std::ranges::stable_sort(ranked, std::greater(), &Rank::second);
    ranked.resize(ranks);
    for (const auto& [id, weight] : ranked) {
        *values++ = std::bit_cast<float>(id);
        *values++ = weight * scale;
    }
}

}  // namespace scrim
