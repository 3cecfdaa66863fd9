#include "core/io/frame_name.h"

#include <optional>

namespace scrim {
namespace {

struct NumberPlace {
    size_t start, length, digits;
};

std::optional<NumberPlace> find_number_place(const std::string& path) {
    const size_t name = path.rfind('/') + 1;
    for (size_t end = path.size(); end > name; --end) {
        const std::string_view before(&path[name], end - name);
        if (before.ends_with('#')) {
            const size_t length = before.size() - (before.find_last_not_of('#') + 1);
            return {{end - length, length, length}};
        }
        if (before.ends_with("%d")) return {{end - 2, 2, 1}};
        const std::string_view last =
            before.substr(before.size() - std::min<size_t>(before.size(), 4));
        if (last.size() == 4 && last.starts_with("%0") && last[2] >= '1' && last[2] <= '9' &&
            last[3] == 'd')
            return {{end - 4, 4, size_t(last[2] - '0')}};
    }
    return std::nullopt;
}

}  // namespace

bool has_frame_number(const std::string& path) { return find_number_place(path).has_value(); }

std::string with_frame_number(const std::string& path, int frame) {
    const std::optional<NumberPlace> place = find_number_place(path);
    if (!place) return path;
    std::string number = std::to_string(frame);
    if (number.size() < place->digits)
        number.insert(frame < 0 ? 1 : 0, place->digits - number.size(), '0');
    return std::string(path).replace(place->start, place->length, number);
}

}  // namespace scrim
