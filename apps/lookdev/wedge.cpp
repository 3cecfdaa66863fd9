#include "apps/lookdev/wedge.h"

#include <cmath>

#include "core/io/text.h"
#include "core/runtime/diagnostics.h"

namespace scrim {

Wedge parse_wedge(const std::string& text) {
    constexpr int most_steps = 100;
    const auto refusal = [&] {
        return InputError({"--wedge"}, "expected PARAM=FROM:TO:STEPS with 1 to " +
                                           std::to_string(most_steps) +
                                           " steps, or PARAM=A,B,C, not " + in_quotes(text));
    };
    const size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos) throw refusal();
    const std::string_view list = std::string_view(text).substr(equals + 1);
    const bool is_range = list.find(':') != std::string_view::npos;

    std::vector<double> numbers;
    for (const std::string_view word : split(list, is_range ? ":" : ",")) {
        const std::optional<double> number = parse_number(word);
        if (!number) throw refusal();
        numbers.push_back(*number);
    }
    if (numbers.empty()) throw refusal();
    Wedge wedge{text.substr(0, equals), numbers};
    if (!is_range) return wedge;

    const double steps = numbers.back();
    if (numbers.size() != 3 || steps != std::floor(steps) || steps < 1 || steps > most_steps)
        throw refusal();
    wedge.values.clear();
    for (int step = 0; step < steps; ++step)
        wedge.values.push_back(std::lerp(numbers[0], numbers[1], step / std::max(steps - 1, 1.0)));
    return wedge;
}

}  // namespace scrim
