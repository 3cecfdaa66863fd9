#pragma once

#include "core/image/display.h"

namespace scrim {

/// Pictures of one size, in labelled rows and columns, for one frame or more.
struct Sheet {
    struct Cell {
        Image picture;  // RGB.
        std::string note;
    };

    std::string title = "Lookdev";
    std::vector<std::string> rows, columns;
    int frame_count = 1;
    size_t fold = 0;  // Unless it is 0, a contact sheet breaks its rows after this many pictures.
    std::vector<Cell> cells;  // By frame, then row, then column.

    const Cell& at(int frame, size_t row, size_t column) const {
        return cells[(frame * rows.size() + row) * columns.size() + column];
    }
};

/// One frame as a contact sheet: in linear light, or if there is a `display`, for a screen.
Image draw_sheet(const Sheet& sheet, int frame, const Display* display, const ColorConfig& config);

void write_sheet_page(const std::string& path, const Sheet& sheet, const Display& display,
                      const ColorConfig& config);

}  // namespace scrim
