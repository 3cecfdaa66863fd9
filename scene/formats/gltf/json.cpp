#include "scene/formats/gltf/json.h"

#include <nlohmann/json.hpp>

#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim::gltf {
namespace {

constexpr int max_json_depth = 256;

/// Each bracket would take a hundred bytes to hold.
bool nests_too_deeply(std::string_view text) {
    int depth = 0;
    bool is_in_string = false;
    for (size_t at = 0; at < text.size() && depth <= max_json_depth; ++at) {
        const char letter = text[at];
        if (letter == '"') is_in_string = !is_in_string;
        if (is_in_string) {
            at += letter == '\\' ? 1 : 0;
        } else {
            depth += int(letter == '[' || letter == '{') - int(letter == ']' || letter == '}');
        }
    }
    return depth > max_json_depth;
}

/// Without the library's code for it, its own count of lines, or a quotation of any length.
std::string cause_of(const nlohmann::json::exception& error) {
    std::string text = error.what();
    const size_t dash = text.find(" - ");
    text.erase(0, dash != std::string::npos ? dash + 3 : text.find("] ") + 2);
    return text.substr(0, std::min<size_t>(text.find("; last read"), 100));
}

}  // namespace

Json::Json(std::shared_ptr<const File> file, const nlohmann::json* value, std::string path)
    : file_(std::move(file)),
      value_(value != nullptr && !value->is_null() ? value : nullptr),
      path_(std::move(path)) {}

Json Json::parse(std::string_view text, const std::string& path, bool has_lines,
                 Diagnostics& diagnostics) {
    const auto refusal = [&](const Location& where, const std::string& cause) {
        return InputError(where, "its JSON is malformed: " + cause, Code::bad_file);
    };
    if (nests_too_deeply(text))
        throw refusal({path}, "it nests more than " + std::to_string(max_json_depth) + " deep");
    try {
        const auto root = std::make_shared<const nlohmann::json>(nlohmann::json::parse(text));
        return {std::make_shared<File>(File{path, root, &diagnostics}), root.get(), ""};
    } catch (const nlohmann::json::parse_error& error) {
        const size_t offset = std::min(error.byte - 1, text.size());
        throw refusal(
            has_lines ? locate(path, text, text.substr(offset))
                      : Location{.file = path,
                                 .part = "byte " + std::to_string(offset) + " of the first chunk"},
            cause_of(error));
    } catch (const nlohmann::json::exception& error) {
        throw refusal({path}, cause_of(error));
    }
}

void Json::require(bool is_right, const char* kind) const {
    if (!is_right) fail(*this ? std::string("must be ") + kind : "is missing");
}

Json Json::operator[](const std::string& key) const {
    require(!*this || value_->is_object(), "an object");
    const nlohmann::json* member = *this && value_->contains(key) ? &(*value_)[key] : nullptr;
    return {file_, member, path_.empty() ? key : path_ + "." + key};
}

size_t Json::size() const {
    require(!*this || value_->is_array(), "an array");
    return *this ? value_->size() : 0;
}

Json Json::at(size_t index) const {
    Json item(file_, index < size() ? &(*value_)[index] : nullptr,
              path_ + "[" + std::to_string(index) + "]");
    if (!item) item.fail("is missing");
    return item;
}

std::vector<Json> Json::items() const {
    std::vector<Json> all;
    all.reserve(size());
    for (size_t index = 0; index < size(); ++index) all.push_back(at(index));
    return all;
}

size_t Json::index_in(const Json& list) const {
    const size_t index = count();
    if (index >= list.size())
        fail("is " + std::to_string(index) + ", and " + list.path_ + " has " +
             counted(list.size(), "item"));
    return index;
}

size_t Json::count(std::optional<size_t> fallback) const {
    if (!*this && fallback) return *fallback;
    constexpr double most = 0x1p40;
    const double given = *this && value_->is_number() ? value_->get<double>() : -1;
    require(given >= 0 && given <= most && given == std::floor(given),
            "a whole number from 0 to 2^40");
    return size_t(given);
}

float Json::number(std::optional<float> fallback, float low, float high) const {
    if (!*this && fallback) return *fallback;
    require(*this && value_->is_number(), "a number");
    // Exporters write the largest float, or more, for what is endless.
    constexpr double largest = std::numeric_limits<float>::max();
    const auto given = float(std::clamp(value_->get<double>(), -largest, largest));
    const float kept = std::clamp(given, low, high);
    if (std::abs(kept - given) > 1e-3F)
        warn("is " + format_number(given) + ", and is taken as " + format_number(kept));
    return kept;
}

std::vector<float> Json::numbers(std::vector<float> fallback, float low, float high) const {
    if (!*this) return fallback;
    if (size() != fallback.size()) fail("must have " + counted(fallback.size(), "number"));
    for (size_t index = 0; index < fallback.size(); ++index)
        fallback[index] = at(index).number(std::nullopt, low, high);
    return fallback;
}

bool Json::flag(bool fallback) const {
    require(!*this || value_->is_boolean(), "true or false");
    return *this ? value_->get<bool>() : fallback;
}

const std::string& Json::text() const {
    require(*this && value_->is_string(), "a string");
    return value_->get_ref<const std::string&>();
}

size_t Json::choice(const std::vector<std::string>& options) const {
    const auto found = std::ranges::find(options, text(options.front()));
    if (found == options.end())
        fail("cannot be " + in_quotes(text()) + "; it may be " + join(options));
    return found - options.begin();
}

std::string Json::name() const {
    constexpr size_t longest = 255;
    const Json given = (*this)["name"];
    return given && given.value_->is_string() ? given.text().substr(0, longest) : "";
}

std::vector<std::string> Json::names() const {
    std::vector<std::string> all;
    for (const Json& item : items())
        all.push_back(item.name().empty() ? std::to_string(all.size()) : item.name());
    return all;
}

size_t Json::find_named(const std::string& wanted) const {
    const std::vector<std::string> all = names();
    if (const auto found = std::ranges::find(all, wanted); found != all.end())
        return found - all.begin();
    if (const auto index = size_t(parse_integer(wanted).value_or(-1)); index < all.size())
        return index;
    throw InputError(where(),
                     "none is named " + in_quotes(wanted) +
                         (all.empty() ? ", since the file has none" : "; there are " + listed(all)),
                     Code::bad_reference);
}

void Json::fail(const std::string& problem) const {
    throw InputError(where(), "it " + problem, Code::bad_file);
}

void Json::warn(const std::string& problem, Code code) const {
    file_->diagnostics->warn(where(), "it " + problem, code);
}

void Json::note(const std::string& remark, Code code) const {
    file_->diagnostics->note(where(), "it " + remark, code);
}

}  // namespace scrim::gltf
