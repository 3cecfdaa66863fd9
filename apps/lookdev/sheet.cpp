#include "apps/lookdev/sheet.h"

#include <nlohmann/json.hpp>

#include "apps/lookdev/lettering.h"
#include "apps/pages/viewer.h"

namespace scrim {

Image draw_sheet(const Sheet& sheet, int frame, const Display* display, const ColorConfig& config) {
    const Image& first = sheet.cells.front().picture;
    const int width = first.window.width, height = first.window.height;
    const int line = std::max(width / 14, 14), gap = line / 4;
    const bool has_notes = std::ranges::any_of(
        sheet.cells, [](const Sheet::Cell& cell) { return !cell.note.empty(); });
    const int row_height = height + line * (has_notes ? 3 : 2) + gap;
    const size_t across = sheet.fold > 0 ? sheet.fold : sheet.columns.size();
    const size_t strips = (sheet.columns.size() + across - 1) / across;
    const Window whole{0, 0, int(across) * (width + gap) + gap,
                       int(sheet.rows.size() * strips) * row_height + gap};
    const auto grey = [&](float code) { return display != nullptr ? code : decode_srgb(code); };

    Image image{whole, whole, {"R", "G", "B"}, std::vector(3 * whole.pixel_count(), grey(0.1F))};
    for (size_t row = 0; row < sheet.rows.size(); ++row) {
        const int top = gap + int(row * strips) * row_height;
        draw_text(image, {gap, top, whole.width - 2 * gap, line}, sheet.rows[row], grey(0.95F));
        for (size_t column = 0; column < sheet.columns.size(); ++column) {
            const Sheet::Cell& cell = sheet.at(frame, row, column);
            const Window place{gap + int(column % across) * (width + gap),
                               top + int(column / across) * row_height + line, width, height};
            const Image shown =
                display != nullptr ? to_display(cell.picture, *display, config) : cell.picture;
            for (size_t pixel = 0; pixel < place.pixel_count(); ++pixel)
                set_color(image, whole.index_of(place, pixel), color_at(shown, pixel));
            draw_text(image, {place.x, place.y + height, width, line}, sheet.columns[column],
                      grey(0.75F));
            draw_text(image, {place.x, place.y + height + line, width, line}, cell.note,
                      grey(0.75F));
        }
    }
    if (display != nullptr) label_for_display(image, *display, config);
    return image;
}

void write_sheet_page(const std::string& path, const Sheet& sheet, const Display& display,
                      const ColorConfig& config) {
    Page page;
    nlohmann::json data{
        {"title", sheet.title},
        {"rows", sheet.rows},
        {"columns", sheet.columns},
        {"frames", sheet.frame_count},
        {"viewer", viewer_settings(page, sheet.cells.front().picture, display, config)}};
    for (const Sheet::Cell& cell : sheet.cells)
        data["cells"].push_back({{"picture", page.add_picture(cell.picture)}, {"note", cell.note}});
    page.write(path,
               {"viewer.css", "viewer.html", "views.js", "viewer.js", "compare.css", "compare.html",
                "compare.js", "lookdev.css", "lookdev.html", "lookdev.js"},
               data);
}

}  // namespace scrim
