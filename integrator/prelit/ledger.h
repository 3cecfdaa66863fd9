#pragma once

#include "integrator/path/path_column.h"
#include "integrator/prelit/accounts.h"
#include "lights/role.h"

namespace scrim {

/// Says, for each path of a prelit render, which worlds it is in and where its light goes.
class Ledger {
public:
    struct Terms {
        Int ray_mask;
        Int relit_account, photographed_account;  // As channels.
        Rgb photographed_weight;
        Int is_shown;    // Whether its photographed light stands in for a plate.
        Int sees_plate;  // Whether nothing has been met that the plate shows and the picture lacks.
    };

    explicit Ledger(const PrelitChannels& channels) : channels_(channels) {}

    void reset(int path_count) {
        Terms terms = in_both(Account::synthetic, Account::synthetic);
        terms.ray_mask = relit_world;
        terms.sees_plate = 1;
        terms_.reset(path_count, terms);
    }

    Terms in_both(Account relit, Account photographed) const {
        return {both_worlds, channels_.of(relit), channels_.of(photographed), Rgb(1), 0, 0};
    }

    const PrelitChannels& channels() const { return channels_; }
    PathColumn<Terms>& terms() { return terms_; }

    /// Shares out what a path found in each world, by calls of `credit(account, light, lanes)`.
    /// Returns the part that stands in for a plate.
    Rgb post(Int id, const Rgb& relit, const Rgb& photographed, Mask active, auto&& credit) const {
        const Terms terms = terms_[where(active, id)];
        const Rgb first = where((terms.ray_mask & relit_world) != 0, relit);
        const Rgb second = where((terms.ray_mask & photographed_world) != 0,
                                 photographed * terms.photographed_weight);
        // Within one account the two mostly cancel, and then nothing is left to write.
        const Mask is_netted = terms.relit_account == terms.photographed_account;
        const Rgb net = first + where(is_netted, second);
        credit(terms.relit_account, net, active & ~is_black(net));
        credit(terms.photographed_account, second, active & ~is_netted & ~is_black(second));
        return where(active & (terms.is_shown != 0), second);
    }

private:
    PrelitChannels channels_;
    PathColumn<Terms> terms_;
};

}  // namespace scrim
