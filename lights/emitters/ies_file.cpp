#include "lights/emitters/ies_file.h"

#include <algorithm>
#include <cmath>

#include "core/io/encoding.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

/// The numbers after the `TILT=` line, whose own line breaks mean nothing.
class IesNumbers {
public:
    IesNumbers(const std::string& path, std::string_view text, std::string_view last_line)
        : path_(path),
          text_(text),
          last_(last_line),
          words_(split(text.substr(last_line.data() + last_line.size() - text.data()),
                       " \t\r\n,\x1a")) {}

    [[noreturn]] void fail(const std::string& problem) const {
        throw InputError(locate(path_, text_, last_), problem);
    }

    float next(const std::string& what) {
        if (next_ == words_.size()) fail("the file ends before " + what);
        last_ = words_[next_++];
        const std::optional<double> number = parse_number(last_);
        if (!number) fail("expected " + what + ", but " + not_a_number(last_));
        if (std::abs(*number) > 1e15) fail(in_quotes(last_) + " is too large for " + what);
        return float(*number);
    }

    float not_negative(const std::string& what) {
        const float number = next(what);
        if (number < 0) fail(what + " must not be negative");
        return number;
    }

    int count(const std::string& what, int least) {
        const float number = next(what);
        if (number < float(least) || number > 1e6F || number != std::floor(number))
            fail(what + " must be a whole number from " + std::to_string(least) + ", not " +
                 in_quotes(last_));
        return int(number);
    }

    void skip(int count, const std::string& what) {
        for (int index = 0; index < count; ++index) next(what);
    }

    std::vector<float> angles(int count, const std::string& kind, float lowest, float highest) {
        std::vector<float> angles;
        while (std::ssize(angles) < count) {
            const float angle = next("a " + kind + " angle");
            if (angle < lowest || angle > highest)
                fail("a " + kind + " angle must be from " + format_number(lowest) + " to " +
                     format_number(highest) + ", not " + in_quotes(last_));
            if (!angles.empty() && angle <= angles.back())
                fail("the " + kind + " angles must rise; is their count right?");
            angles.push_back(angle);
        }
        return angles;
    }

    /// Some makers add a closing word, but a further number means that a count was wrong.
    void finish() {
        if (next_ == words_.size() || !parse_number(words_[next_])) return;
        last_ = words_[next_];
        fail("there are more candela values than the counts of angles allow");
    }

private:
    const std::string& path_;
    std::string_view text_, last_;
    std::vector<std::string_view> words_;
    size_t next_ = 0;
};

std::string without_spaces(std::string_view line) {
    std::string packed = lowercase(line);
    std::erase_if(packed, [](char letter) { return letter == ' ' || letter == '\t'; });
    return packed;
}

/// From 1995 the first line names LM-63, and the ballast-lamp factor has another use.
IesTable read_photometry(IesNumbers& numbers, bool is_before_1995) {
    numbers.skip(2, "the count of lamps and their lumens");
    float factor = numbers.not_negative("the multiplier");
    const int verticals = numbers.count("the count of vertical angles", 2);
    const int horizontals = numbers.count("the count of horizontal angles", 1);
    const int type = numbers.count("the photometric type", 1);
    if (type > 3) numbers.fail("the photometric type must be 1, 2 or 3");
    numbers.skip(4, "the luminaire's units and size");
    factor *= numbers.not_negative("the ballast factor");
    const float ballast_lamp = numbers.not_negative("the ballast-lamp factor");
    if (is_before_1995) factor *= ballast_lamp;
    numbers.next("the watts");

    IesTable table{IesTable::Type(type)};
    const bool is_c = table.type == IesTable::Type::c;
    table.vertical = numbers.angles(verticals, "vertical", is_c ? 0 : -180, 180);
    table.horizontal = numbers.angles(horizontals, "horizontal", -180, is_c ? 360 : 180);
    while (table.candela.size() < table.vertical.size() * table.horizontal.size())
        table.candela.push_back(factor * numbers.not_negative("a candela value"));
    numbers.finish();
    const float peak = std::ranges::max(table.candela);
    if (!(peak > 0 && peak < 1e20F))
        numbers.fail(peak > 0 ? "its candela are too large"
                              : "it gives no light: its candela, or a factor on them, are 0");
    return table;
}

}  // namespace

IesTable::Symmetry IesTable::symmetry() const {
    const float first = horizontal.front(), last = horizontal.back();
    if (type != Type::c) return first == 0 ? Symmetry::about_0 : Symmetry::none;
    if (first == 90 && last == 270) return Symmetry::about_90;
    if (first != 0) return Symmetry::none;
    return last == 180 ? Symmetry::about_0 : last <= 90 ? Symmetry::quadrants : Symmetry::none;
}

IesTable read_ies(const std::string& path) {
    const std::string text = plain_text(read_text_file(path));
    const std::vector<std::string_view> lines = split(text, "\r\n");
    const auto tilt = std::ranges::find_if(
        lines, [](std::string_view line) { return without_spaces(line).starts_with("tilt="); });
    if (tilt == lines.end())
        throw InputError({path, 1, 1}, R"(no line starts with "TILT=", so this is no IES file)");
    IesNumbers numbers(path, text, *tilt);
    // The tilt factors are for a lamp that burns at another angle than it was measured at.
    if (without_spaces(*tilt) == "tilt=include") {
        numbers.next("the lamp's geometry");
        numbers.skip(2 * numbers.count("the count of tilt angles", 0), "a tilt angle or factor");
    }
    const std::string first = without_spaces(lines[0]);
    return read_photometry(numbers, first.find("lm-63-1995") == std::string::npos &&
                                        first.find("lm-63-2") == std::string::npos);
}

}  // namespace scrim
