#include "scene/formats/meshes/mtl_file.h"

#include <array>

#include "core/io/encoding.h"
#include "scene/formats/meshes/wavefront.h"

namespace scrim {
namespace {

struct MapOption {
    std::string_view name;
    size_t most_numbers;  // Zero if it takes one word instead.
};

constexpr auto map_options = std::to_array<MapOption>({{"-blendu", 0},
                                                       {"-blendv", 0},
                                                       {"-bm", 1},
                                                       {"-boost", 1},
                                                       {"-cc", 0},
                                                       {"-clamp", 0},
                                                       {"-colorspace", 0},
                                                       {"-imfchan", 0},
                                                       {"-mm", 2},
                                                       {"-o", 3},
                                                       {"-s", 3},
                                                       {"-t", 3},
                                                       {"-texres", 0},
                                                       {"-type", 0}});

/// Removes from `rest` the words that belong to an option.
std::vector<std::string> take_arguments(const MapOption& option, std::string_view& rest,
                                        const Location& where) {
    if (option.most_numbers == 0) return {lowercase(take_word(rest))};
    std::vector<std::string> words;
    for (std::string_view ahead = rest; words.size() < option.most_numbers; rest = ahead) {
        const std::string_view word = take_word(ahead);
        if (has_decimal_comma(word) || (words.empty() && !parse_number(word)))
            throw InputError(where, not_a_number(word) + ", for " + in_quotes(option.name));
        if (!parse_number(word)) break;
        words.emplace_back(word);
    }
    return words;
}

}  // namespace

std::vector<float> MtlStatement::numbers(size_t skipped) const {
    std::vector<float> values;
    const std::vector<std::string_view> words = split(without_comment(text), " \t\r\n");
    for (size_t index = skipped; index < words.size(); ++index) {
        const std::optional<double> number = parse_number(words[index]);
        if (!number)
            throw InputError(where, not_a_number(words[index]) + ", for " + in_quotes(keyword));
        values.push_back(float(*number));
    }
    if (values.empty() || values.size() == 2)
        throw InputError(where,
                         in_quotes(keyword) + " needs one number or three; is the file cut off?");
    return values;
}

// Some exporters put options after the name.
MtlMap::MtlMap(const MtlStatement& statement) {
    const std::string text = name_in(statement.text);
    std::string_view rest = text, found;
    for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest)) {
        const auto* option = std::ranges::find(map_options, lowercase(word), &MapOption::name);
        if (option != map_options.end()) {
            options[std::string(option->name)] = take_arguments(*option, rest, statement.where);
        } else {
            found = {found.empty() ? word.begin() : found.begin(), word.end()};
        }
    }
    name = name_in(found);
}

std::vector<std::string> MtlMap::take(const std::string& option) {
    const auto given = options.extract(option);
    return given ? given.mapped() : std::vector<std::string>();
}

std::vector<double> MtlMap::take(const std::string& option, std::vector<double> fallbacks) {
    const std::vector<std::string> words = take(option);
    for (size_t index = 0; index < std::min(words.size(), fallbacks.size()); ++index)
        fallbacks[index] = parse_number(words[index]).value_or(0);
    return fallbacks;
}

MtlEntries read_mtl_file(const std::string& path) {
    std::string text = plain_text(read_text_file(path));
    MtlEntries entries;
    MtlEntry* entry = nullptr;
    for_each_statement(text, [&](std::string_view keyword, std::string_view rest, int line) {
        const Location where{path, line, 1};
        if (lowercase(keyword) == "newmtl") {
            entry = &(entries[name_in(rest)] = {where});
        } else if (entry != nullptr) {
            entry->statements[lowercase(keyword)] = {std::string(keyword), std::string(rest),
                                                     where};
        }
    });
    return entries;
}

}  // namespace scrim
