#include "scene/formats/mitsuba/values.h"

#include <charconv>

#include "core/color/rgb.h"
#include "core/io/text.h"
#include "core/plugin/values.h"
#include "scene/formats/spectrum_file.h"

namespace scrim {
namespace {

double to_number(const XmlNode& node, std::string_view word) {
    const std::optional<double> number = parse_number(word);
    if (has_decimal_comma(word)) node.fail("is ambiguous: " + not_a_number(word));
    if (!number) node.fail("has " + in_quotes(word) + " where a finite number should be");
    return *number;
}

std::vector<double> numbers_in(const XmlNode& node, std::string_view text) {
    // "0,5 1" could be two numbers or three. In "0,5,1" and "0, 5" the commas can only separate.
    const std::vector<std::string_view> words = split(text, " \t\r\n");
    const auto is_separated = [](std::string_view word) {
        return word.find(',') != std::string_view::npos && !has_decimal_comma(word);
    };
    if (const auto suspect = std::ranges::find_if(words, has_decimal_comma);
        suspect != words.end() && std::ranges::none_of(words, is_separated))
        to_number(node, *suspect);
    std::vector<double> numbers;
    for (const std::string_view word : split(text)) numbers.push_back(to_number(node, word));
    return numbers;
}

std::string one_word(const XmlNode& node, std::string_view attribute) {
    const std::string text = node.require(attribute);
    const std::vector<std::string_view> words = split(text, " \t\r\n");
    return words.size() == 1 ? std::string(words[0]) : text;
}

double read_number(const XmlNode& node, std::string_view attribute) {
    return to_number(node, one_word(node, attribute));
}

Vec3d read_triple(const XmlNode& node, std::string_view attribute) {
    const std::vector<double> numbers = numbers_in(node, node.require(attribute));
    if (numbers.size() == 1) return {numbers[0], numbers[0], numbers[0]};
    if (numbers.size() != 3)
        node.fail("needs one or three numbers in " + in_quotes(attribute) + ", and has " +
                  std::to_string(numbers.size()));
    return {numbers[0], numbers[1], numbers[2]};
}

Vec3d read_vector(const XmlNode& node, double missing) {
    if (node.find("value")) return read_triple(node, "value");
    const auto component = [&](std::string_view name) {
        return node.find(name) ? read_number(node, name) : missing;
    };
    return {component("x"), component("y"), component("z")};
}

PreciseTransform read_matrix(const XmlNode& node) {
    const std::vector<double> m = numbers_in(node, node.require("value"));
    if (m.size() == 9)
        return {.x = {m[0], m[3], m[6]}, .y = {m[1], m[4], m[7]}, .z = {m[2], m[5], m[8]}};
    if (m.size() != 16) node.fail("needs 16 or 9 numbers, and has " + std::to_string(m.size()));
    if (std::abs(m[12]) + std::abs(m[13]) + std::abs(m[14]) + std::abs(m[15] - 1) > 1e-4) {
        node.fail(
            "must end in 0 0 0 1: it is written row by row, with the translation in the last "
            "column");
    }
    return {{m[0], m[4], m[8]}, {m[1], m[5], m[9]}, {m[2], m[6], m[10]}, {m[3], m[7], m[11]}};
}

PreciseTransform read_look_at(const XmlNode& node) {
    const Vec3d eye = read_triple(node, "origin");
    const Vec3d target = read_triple(node, "target");
    const Vec3d up = node.find("up") ? read_triple(node, "up") : Vec3d(0, 0, 0);
    const PreciseTransform result =
        look_at(eye, target, length(up) > 0 ? up : pointing_along(target - eye).x);
    if (!is_finite(result.as<float>()))
        node.fail(R"(needs a "target" away from "origin", and an "up" that is not along the view)");
    return result;
}

PreciseTransform read_rotation(const XmlNode& node, bool is_legacy) {
    const Vec3d axis = read_vector(node, 0);
    if (length(axis) == 0 && read_number(node, "angle") == 0) return {};
    if (length(axis) == 0) node.fail(R"(needs an axis, such as y="1")");
    // Mitsuba 3 does not normalise the axis, and scenes tuned by eye in it rely on the result.
    return rotation(is_legacy ? normalize(axis) : axis, read_number(node, "angle"));
}

PreciseTransform read_step(const XmlNode& node, bool is_legacy) {
    if (node.tag == "translate") return translation(read_vector(node, 0));
    if (node.tag == "scale") return scaling(read_vector(node, 1));
    if (node.tag == "rotate") return read_rotation(node, is_legacy);
    if (node.tag == "matrix") return read_matrix(node);
    if (node.tag == "lookat" || node.tag == "lookAt") return read_look_at(node);
    node.fail("cannot be in a <transform>; use translate, scale, rotate, matrix or lookat");
}

Matrix read_transform(const XmlNode& node, bool is_legacy) {
    PreciseTransform whole;
    for (const XmlNode& step : node.children) whole = read_step(step, is_legacy) * whole;
    if (!is_finite(whole.as<float>())) node.fail("is too large for single precision");
    return to_matrix(whole.as<float>());
}

Animation read_animation(const XmlNode& node, bool is_legacy) {
    Animation keys;
    for (const XmlNode& key : node.children) {
        if (key.tag != "transform")
            key.fail(R"(cannot be in an <animation>; use <transform time="...">)");
        keys.push_back({read_number(key, "time"), read_transform(key, is_legacy)});
        if (keys.size() > 1 && keys.back().time <= keys.end()[-2].time)
            key.fail("must be later than the key before it");
    }
    if (keys.empty()) node.fail("needs a <transform> with a time");
    return keys;
}

Rgbf read_rgb(const XmlNode& node) {
    node.find("intent");  // How 0.x turned RGB into a spectrum. We stay in RGB.
    const std::string text = one_word(node, "value");
    if (!text.starts_with('#')) return std::bit_cast<Rgbf>(Vec3f(read_triple(node, "value")));
    uint32_t code = 0;
    const char* const end = text.data() + text.size();
    if (text.size() != 7 || std::from_chars(text.data() + 1, end, code, 16).ptr != end)
        node.fail("needs six hexadecimal digits after #");
    return Rgbf(float(code >> 16), float((code >> 8) & 0xff), float(code & 0xff)) / 255;
}

Spectrum to_spectrum(const XmlNode& node, const std::vector<double>& numbers) {
    if (numbers.size() < 4 || numbers.size() % 2 != 0)
        node.fail("needs two or more pairs of wavelength and value");
    Spectrum spectrum;
    for (size_t i = 0; i < numbers.size(); i += 2)
        spectrum.push_back({float(numbers[i]), float(numbers[i + 1])});
    if (numbers[0] > numbers[2]) std::ranges::reverse(spectrum);  // As many instruments scan.
    if (const std::optional<std::string> flaw = flaw_in(spectrum)) node.fail(*flaw);
    return spectrum;
}

Value read_spectrum(const XmlNode& node, SceneFiles& files) {
    if (node.find("filename"))
        return to_spectrum(node, read_spectrum_file(files.find(node, "filename")));
    std::string text = node.require("value");
    if (text.find(':') != std::string::npos) {
        std::ranges::replace(text, ':', ' ');
        return to_spectrum(node, numbers_in(node, text));
    }
    if (split(text).size() == 1) return FlatSpectrum{float(read_number(node, "value"))};
    return std::bit_cast<RgbColor>(read_rgb(node));
}

Blackbody read_blackbody(const XmlNode& node) {
    std::string temperature = one_word(node, "temperature");
    if (lowercase(temperature).ends_with('k')) temperature.pop_back();
    const double kelvin = to_number(node, temperature);
    if (kelvin <= 0) node.fail("needs a temperature above 0 K");
    return {float(kelvin), float(node.find("scale") ? read_number(node, "scale") : 1)};
}

int64_t read_integer(const XmlNode& node) {
    const std::string word = one_word(node, "value");
    if (const std::optional<int64_t> whole = parse_integer(word)) return *whole;
    const std::optional<double> number = parse_number(word);
    // "1.000" may be a thousand.
    if (!number || *number != std::trunc(*number) || std::abs(*number) > 1e15 ||
        word.ends_with(".000"))
        node.fail("has " + in_quotes(word) + " where a whole number should be");
    return int64_t(*number);
}

bool read_boolean(const XmlNode& node) {
    const std::string word = lowercase(one_word(node, "value"));
    if (word != "true" && word != "false")
        node.fail("must be true or false, not " + in_quotes(word));
    return word == "true";
}

}  // namespace

std::optional<Value> read_value(const XmlNode& node, SceneFiles& files, bool is_legacy) {
    if (node.tag == "float") return read_number(node, "value");
    if (node.tag == "integer") return read_integer(node);
    if (node.tag == "boolean") return read_boolean(node);
    if (node.tag == "string") return node.require("value");
    if (node.tag == "point" || node.tag == "vector")
        return std::bit_cast<Vector>(Vec3f(read_vector(node, 0)));
    if (node.tag == "transform") return read_transform(node, is_legacy);
    if (node.tag == "animation") return read_animation(node, is_legacy);
    if (node.tag == "rgb") return std::bit_cast<RgbColor>(read_rgb(node));
    if (node.tag == "srgb")
        return std::bit_cast<RgbColor>(per_channel(decode_srgb, read_rgb(node)));
    if (node.tag == "spectrum") return read_spectrum(node, files);
    if (node.tag == "blackbody") return read_blackbody(node);
    return std::nullopt;
}

}  // namespace scrim
