// Cryptomatte 1.1 (Friedman and Jones 2015).
#pragma once

#include <span>

#include "core/image/image.h"
#include "integrator/film/film.h"

namespace scrim {

/// The bits of the float that stands for a name.
uint32_t cryptomatte_id(std::string_view name);

/// One type of ID matte, such as that of objects.
class Cryptomatte {
public:
    static constexpr int ranks = 6;

    /// A coverage's name is `names[number_of(coverage)]`.
    Cryptomatte(std::string type, const std::vector<std::string>& names,
                std::function<int(const Coverage&)> number_of);

    std::vector<std::string> channels() const;
    void describe(Image& image) const;

    /// Writes an id and its coverage for each rank, the largest first.
    void write(std::span<const Coverage> pixel, float* values) const;

private:
    std::string type_;
    const std::vector<std::string>& names_;
    std::vector<uint32_t> ids_;
    std::function<int(const Coverage&)> number_of_;
};

}  // namespace scrim
