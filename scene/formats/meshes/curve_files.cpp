#include "scene/formats/meshes/curve_files.h"

#include <cstring>

#include "core/io/encoding.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

using Strands = std::vector<std::vector<Curves::Point>>;

class StrandReader {
public:
    StrandReader(const std::string& path, std::optional<float> radius, Diagnostics* remarks)
        : path_(path), text_(read_file(path)), rest_(text_), radius_(radius), remarks_(remarks) {}

    Strands read() && {
        if (rest_.starts_with("HAIR")) {
            read_yuksel();
        } else if (rest_.starts_with("BINARY_HAIR")) {
            read_mitsuba_binary();
        } else {
            read_text();
        }
        std::erase_if(strands_, [](const auto& strand) { return strand.empty(); });
        for (const auto& strand : strands_) {
            if (std::ranges::all_of(strand, [](const Curves::Point& point) {
                    return point.radius >= 0 && point.radius < 1e18F;
                }))
                continue;
            throw InputError({path_}, "strand " + std::to_string(&strand - strands_.data()) +
                                          " has a radius that is negative or not finite");
        }
        return std::move(strands_);
    }

private:
    void read_text() {
        text_ = plain_text(decoded_text(std::move(text_)));
        rest_ = text_;
        strands_.emplace_back();
        while (!rest_.empty()) {
            const std::string_view line = rest_.substr(0, rest_.find('\n'));
            rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
            std::vector<float> numbers;
            for (const std::string_view word : split(line.substr(0, line.find('#')), " \t\r")) {
                const std::optional<double> number = parse_number(word);
                if (!number) throw InputError(locate(path_, text_, word), not_a_number(word));
                numbers.push_back(float(*number));
            }
            if (numbers.size() == 3 && radius_) numbers.push_back(*radius_);
            if (numbers.size() == 4) {
                strands_.back().push_back({{numbers[0], numbers[1], numbers[2]}, numbers[3]});
            } else if (!numbers.empty()) {
                throw InputError(locate(path_, text_, line), std::string("a point needs x, y, z") +
                                                                 (radius_ ? "" : " and a radius") +
                                                                 "; is the file cut off?");
            } else if (!strands_.back().empty()) {
                strands_.emplace_back();
            }
        }
    }

    /// An infinity in place of x starts a strand.
    void read_mitsuba_binary() {
        if (!radius_) throw InputError({path_}, "it has no radii; use the shape \"hair\"");
        rest_.remove_prefix(std::string_view("BINARY_HAIR").size());
        strands_.emplace_back();
        for (uint32_t left = take<uint32_t>("header"); left > 0; --left) {
            auto x = take<float>("points");
            if (std::isinf(x)) {
                strands_.emplace_back();
                x = take<float>("points");
            }
            strands_.back().push_back(
                {{x, take<float>("points"), take<float>("points")}, *radius_});
        }
    }

    void read_yuksel() {
        struct Header {
            uint32_t magic, strands, points, arrays, usual_segments;
            float usual_thickness;
            std::array<char, 104> rest;
        };
        enum Array { segments = 1, points = 2, thicknesses = 4, transparencies = 8, colors = 16 };
        const auto header = take<Header>("header");
        if ((header.arrays & points) == 0) throw InputError({path_}, "the file holds no points");
        if (remarks_ != nullptr && (header.arrays & transparencies) != 0)
            remarks_->warn({path_}, "its transparencies are left out", Code::no_effect);
        if (remarks_ != nullptr && (header.arrays & colors) != 0)
            remarks_->note({path_}, "its colours are left out, and the shape's bsdf decides",
                           Code::no_effect);
        if (uint64_t{header.points} * sizeof(Vec3f) > rest_.size()) fail_cut_off("points");

        for (uint64_t total = 0; strands_.size() < header.strands;) {
            const uint64_t count =
                uint64_t{(header.arrays & segments) != 0 ? take<uint16_t>("segments")
                                                         : header.usual_segments} +
                1;
            if ((total += count) > header.points)
                throw InputError({path_}, "its strands need more points than it has");
            strands_.emplace_back(count, Curves::Point{{}, header.usual_thickness / 2});
        }
        const std::string_view after_points =
            rest_.substr(std::min(header.points * sizeof(Vec3f), rest_.size()));
        for (auto& strand : strands_) {
            for (Curves::Point& point : strand) point.position = take<Vec3f>("points");
        }
        if ((header.arrays & thicknesses) == 0) return;
        rest_ = after_points;
        for (auto& strand : strands_) {
            for (Curves::Point& point : strand) point.radius = take<float>("thicknesses") / 2;
        }
    }

    template <class T>
    T take(const char* part) {
        if (rest_.size() < sizeof(T)) fail_cut_off(part);
        T value;
        std::memcpy(&value, rest_.data(), sizeof(T));
        rest_.remove_prefix(sizeof(T));
        return value;
    }

    [[noreturn]] void fail_cut_off(const char* part) const {
        throw InputError({path_}, std::string("the file is cut off in its ") + part);
    }

    std::string path_, text_;
    std::string_view rest_;
    std::optional<float> radius_;
    Diagnostics* remarks_;
    Strands strands_;
};

}  // namespace

Strands read_strands(const std::string& path, std::optional<float> radius, Diagnostics* remarks) {
    return StrandReader(path, radius, remarks).read();
}

}  // namespace scrim
