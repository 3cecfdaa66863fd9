#include "scene/formats/meshes/obj_tags.h"

#include "core/io/text.h"

namespace scrim {
namespace {

struct TagValues {
    std::vector<int32_t> integers;
    std::vector<float> reals;

    /// The last stands for any that are missing.
    float real(size_t index) const { return reals[std::min(index, reals.size() - 1)]; }
};

/// They follow their counts, as in "2/1/0".
std::optional<TagValues> read_tag_values(std::string_view line) {
    const std::vector<std::string_view> counts = split(take_word(line), "/");
    if (counts.size() < 2) return std::nullopt;
    TagValues values;
    for (int64_t left = parse_integer(counts[0]).value_or(0); left > 0; --left) {
        const int64_t value = parse_integer(take_word(line)).value_or(-1);
        if (size_t(value) > max_mesh_elements) return std::nullopt;
        values.integers.push_back(int32_t(value));
    }
    for (int64_t left = parse_integer(counts[1]).value_or(0); left > 0; --left) {
        const double value = parse_number(take_word(line)).value_or(-1);
        if (value < 0) return std::nullopt;
        values.reals.push_back(float(std::min(value, 1e6)));
    }
    return values;
}

}  // namespace

std::optional<ObjTagFault> read_obj_tag(std::string_view line, SubdivisionTags& tags) {
    const std::string name = lowercase(take_word(line));
    const std::optional<TagValues> values = read_tag_values(line);
    if (name != "crease" && name != "corner" && name != "hole" && name != "interpolateboundary")
        return ObjTagFault{name, "Scrim does not know it"};
    const ObjTagFault bad_numbers{name, "it has too few numbers, or some are negative"};
    if (!values || values->integers.empty()) return bad_numbers;
    const std::vector<int32_t>& numbers = values->integers;
    if (name == "hole") {
        tags.holes.insert(tags.holes.end(), numbers.begin(), numbers.end());
    } else if (name == "interpolateboundary") {
        if (numbers[0] != 1 && numbers[0] != 2) return ObjTagFault{name, "it must be 1 or 2"};
        tags.keeps_boundary_corners = numbers[0] == 1;
    } else if (values->reals.empty() || (name == "crease" && numbers.size() % 2 != 0)) {
        return bad_numbers;
    } else if (name == "crease") {
        for (size_t edge = 0; 2 * edge < numbers.size(); ++edge)
            tags.creases.push_back(
                {{numbers[2 * edge], numbers[2 * edge + 1]}, values->real(edge)});
    } else {
        for (size_t corner = 0; corner < numbers.size(); ++corner)
            tags.corners.push_back({numbers[corner], values->real(corner)});
    }
    return std::nullopt;
}

}  // namespace scrim
