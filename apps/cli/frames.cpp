#include "apps/cli/frames.h"

#include <set>

#include "core/io/frame_name.h"
#include "core/io/text.h"
#include "core/runtime/diagnostics.h"

namespace scrim {

std::vector<std::optional<int>> parse_frames(const std::string& text) {
    if (text.empty()) return {std::nullopt};
    const auto refusal = [&] {
        return InputError(
            {"--frames"},
            "expected something like 1001-1100, 1-99x2 or 1,5,9, within a million of 0, not " +
                in_quotes(text));
    };
    const auto number_in = [&](std::string_view word) {
        const std::optional<int64_t> number = parse_integer(word);
        if (!number || *number < -1'000'000 || *number > 1'000'000) throw refusal();
        return int(*number);
    };
    std::vector<std::optional<int>> frames;
    std::set<int> seen;
    for (const std::string_view part : split(text, ", ")) {
        const size_t times = part.find('x');
        const std::string_view range = part.substr(0, times);
        const size_t dash = range.find('-', 1);
        const int first = number_in(range.substr(0, dash));
        const int last = dash == std::string_view::npos ? first : number_in(range.substr(dash + 1));
        const int step = times == std::string_view::npos ? 1 : number_in(part.substr(times + 1));
        if (step < 1 || last < first) throw refusal();
        for (int frame = first; frame <= last; frame += step) {
            if (seen.insert(frame).second) frames.emplace_back(frame);
        }
    }
    if (frames.empty()) throw refusal();
    return frames;
}

void check_frame_names(const std::string& path, size_t frame_count) {
    if (frame_count > 1 && !path.empty() && !has_frame_number(path))
        throw InputError({path}, "each frame would replace the last; put #### or %04d in the name");
}

}  // namespace scrim
