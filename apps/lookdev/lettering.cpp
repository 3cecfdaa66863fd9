#include "apps/lookdev/lettering.h"

#include "core/io/text.h"

namespace scrim {
namespace {

/// From the space to the tilde. A stroke is a run of points, each a digit for x (0 to 4) and one
/// for y, which is 0 at the top of a capital and 6 on the line.
// clang-format off
constexpr std::array<std::string_view, 95> glyphs{
    "", "2024 2626", "1011 3031", "1016 3036 0242 0444", "4111021333443505 2026",
    "0541 0010110100 3545463635", "46121120310405162644", "2021", "302113142637",
    "102133342617", "2125 0244 0442", "2125 0343", "252617", "1333", "2626", "0640",
    "103041453616050110 1432", "112026 1636", "01103041420646", "01103041423323 334445361605",
    "36300444", "400002324345361605", "30100105163645443303", "004016",
    "13020110304142331304051636454433", "16364541301001021343", "2222 2626", "2222 252617",
    "410345", "0242 0444", "014305", "01103041422324 2626", "3616050110304144242242",
    "062046 1434", "06003041423344453606 0333", "4130100105163645", "06003041453606",
    "40000646 0333", "400006 0333", "41301001051636454323", "0006 4046 0343", "1030 2026 1636",
    "204045361605", "0006 401346 0313", "000646", "0600234046", "06004640",
    "103041453616050110", "06003041423303", "103041453616050110 2447", "06003041423303 2346",
    "413010010213334445361605", "0040 2026", "000516364540", "002640", "0016223640",
    "0046 4006", "002340 2326", "00400646", "30101737", "0046", "10303717", "122032", "0747",
    "1021", "12324346 441405163645", "0006 0312324345361605", "421203051646",
    "4046 4332120305163645", "044443321203051636", "40302126 1242", "42473818 4332120305163645",
    "0006 0312324346", "122226 1636 2020", "2232372818 3030", "0006 421446 0414", "10202536",
    "0206 03122326 23324346", "0206 0312324346", "123243453616050312", "0208 0312324345361605",
    "4248 4332120305163645", "0206 03123243", "4212031434453606", "10152636 0232",
    "0205163645 4246", "022642", "0216233642", "0246 4206", "0226 42261808", "02420646",
    "30212213242637", "2027", "10212233242617", "03123443",
};
// clang-format on
constexpr std::string_view unknown_glyph = "0141460601";
constexpr float advance = 5.6F, line_height = 13, top_margin = 3.2F, pen_radius = 0.4F;

float distance_to(std::string_view glyph, float x, float y) {
    float nearest = std::numeric_limits<float>::max();
    for (size_t at = 0; at + 3 < glyph.size(); at += glyph[at] == ' ' ? 1 : 2) {
        if (glyph[at] == ' ' || glyph[at + 2] == ' ') continue;
        const auto digit = [&](size_t offset) { return float(glyph[at + offset] - '0'); };
        const float dx = digit(2) - digit(0), dy = digit(3) - digit(1);
        const float px = x - digit(0), py = y - digit(1);
        const float along = std::clamp((px * dx + py * dy) / (dx * dx + dy * dy + 1e-6F), 0.F, 1.F);
        nearest = std::min(nearest, std::hypot(px - along * dx, py - along * dy));
    }
    return nearest;
}

}  // namespace

void draw_text(Image& image, const Window& box, std::string_view text, float grey) {
    std::vector<std::string_view> letters;
    for (; !text.empty(); text.remove_prefix(std::max<size_t>(utf8_length(text), 1))) {
        const size_t index = uint8_t(text.front()) - size_t{' '};
        letters.push_back(index < glyphs.size() ? glyphs[index] : unknown_glyph);
    }
    if (letters.empty()) return;
    const float unit = std::min(float(box.height) / line_height,
                                float(box.width) / (advance * float(letters.size())));
    for (size_t pixel = 0; pixel < box.pixel_count(); ++pixel) {
        const size_t column = pixel % box.width, row = pixel / box.width;
        const float x = (float(column) + 0.5F) / unit, y = (float(row) + 0.5F) / unit;
        const auto letter = size_t(x / advance);
        if (letter >= letters.size()) continue;
        const float distance =
            distance_to(letters[letter], x - advance * float(letter) - 0.8F, y - top_margin);
        const float ink = std::clamp((pen_radius - distance) * unit + 0.5F, 0.F, 1.F);
        const size_t index = image.window.index_of(box, pixel);
        set_color(image, index, mix(color_at(image, index), Rgbf(grey), ink));
    }
}

}  // namespace scrim
