#include "integrator/path/guided_walk.h"

namespace scrim {
namespace {

/// Of the walks that head nowhere. It bounds the weights, whatever the shape.
constexpr float plain_share = 0.05F;

/// Of those that head for the far side, where the body is thinnest. It falls to nothing at
/// `thickest`, which is in diffusion lengths.
constexpr float far_share = 0.5F, thickest = 5;

/// Importance falls by a factor of e in 1 / pull mean free paths. The fit is from d'Eon and
/// Křivánek 2020, "Zero-variance theory for efficient subsurface scattering". That theory holds
/// far from the surface. Most steps are near it, where a gentler pull leaves less noise.
Float pull_for(Float albedo) {
    const Float safe = clamp(albedo, 0.1F, 1);
    const Float exponent = 2.44294F - 0.0215813F * safe + 0.578637F / safe;
    return clamp(0.85F * safe_sqrt(1 - exp(exponent * log(safe))), 0.01F, 0.7F);
}

/// The integral over the cosine of pull / (1 - pull x cosine).
Float spread_of(Float pull) { return log((1 + pull) / (1 - pull)); }

Float total_of(const Rgb& c) { return c.r + c.g + c.b; }

}  // namespace

Float GuidedWalk::reach_in(const Coefficients& medium) {
    const Rgb pull = per_channel(pull_for, ratio_or_zero(medium.scattering, medium.extinction));
    const Float decay = min_channel(pull * medium.extinction);
    return where(decay > 0, thickest / decay);
}

GuidedWalk::GuidedWalk(const Coefficients& medium, const Rgb& importance, const Vec3& outwards,
                       const Side& far_side, const Vec3& direction, Float u)
    : extinction_(medium.extinction),
      albedo_(ratio_or_zero(medium.scattering, medium.extinction)),
      pull_(per_channel(pull_for, albedo_)),
      scatterings_(0),
      length_(0),
      travel_(0, 0, 0),
      survival_(1) {
    Rgb channels = per_channel([](Float c) { return sqrt(abs(c)); }, importance);
    channels *= 1 / total_of(channels);
    const Rgb thinness = per_channel(
        [&](Float decay) {
            return where(far_side.distance < infinity,
                         saturate(1 - decay * far_side.distance / thickest));
        },
        pull_ * extinction_);
    plain_shares_ = channels * plain_share;
    const Rgb guided = channels - plain_shares_;
    headings_ = {{{outwards, guided * (1 - thinness * far_share)},
                  {far_side.outwards, guided * thinness * far_share}}};

    // One number picks the channel and then the side, so that both are stratified.
    const Mask is_red = u < channels.r,
               is_green = (u < channels.r + channels.g) | (channels.b == 0);
    const auto own = [&](const Rgb& c) { return select(is_red, c.r, select(is_green, c.g, c.b)); };
    u -= own({0, channels.r, channels.r + channels.g});
    const Mask heads_back = u < own(headings_[0].shares);
    const Mask is_plain = u >= own(headings_[0].shares + headings_[1].shares);
    own_side_ = select(heads_back | is_plain, Side{outwards, 0}, far_side);
    own_extinction_ = own(extinction_);
    own_pull_ = where(~is_plain, own(pull_));
    own_spread_ = spread_of(own_pull_);
    own_survival_ = select(is_plain, own(albedo_), 1);

    for (Heading& heading : headings_) heading.shares *= stretch(heading, direction);
}

Float GuidedWalk::sample_flight(const Vec3& direction, Float u) const {
    const Float rate = own_extinction_ * (1 - own_pull_ * dot(direction, own_side_.outwards));
    return select(rate > 0, max(-log(1 - u), 1e-8F) / rate, infinity);
}

Vec3 GuidedWalk::sample_direction(const Vec2& u) const {
    const Float guided = (1 - (1 + own_pull_) * exp(-u.x * own_spread_)) / own_pull_;
    const Float cosine = clamp(select(own_pull_ > 0, guided, 2 * u.x - 1), -1, 1);
    const auto [sin, cos] = sin_cos_turns(u.y);
    return Frame::around(own_side_.outwards)
        .to_world({complement(cosine) * cos, complement(cosine) * sin, cosine});
}

Mask GuidedWalk::fly(const Vec3& direction, Float distance, Mask scatters, Float u) {
    scatterings_ += where(scatters, Float(1));
    length_ += distance;
    travel_ += direction * distance;

    // One that has passed its plane and met nothing would fade for ever.
    const Float overshoot = dot(travel_, own_side_.outwards) - own_side_.distance;
    const Float roulette =
        select(scatters & (overshoot * own_extinction_ * own_pull_ > 3), 0.75F, 1.F);
    survival_ *= roulette;
    return ~scatters | (u < own_survival_ * roulette);
}

void GuidedWalk::deflect(const Vec3& before, const Vec3& after) {
    for (Heading& heading : headings_)
        heading.shares *= stretch(heading, after) / stretch(heading, before);
}

// A flight's stretch cancels against the density of its direction, except at the ends of the walk.
// So each density is a power and an exponential. They are relative to the own channel's flights.
Rgb GuidedWalk::weight(const Vec3& direction) const {
    if (none(own_extinction_ > 0)) return Rgb(1);
    const auto exponent = [&](Float extinction, Float albedo) {
        return scatterings_ * log(max(albedo * extinction / own_extinction_, 1e-30F)) -
               (extinction - own_extinction_) * length_;
    };
    const auto bounded_exp = [](Float x) { return where(x > -80, exp(clamp(x, -80, 60))); };
    const Rgb light = per_channel(bounded_exp, per_channel(exponent, extinction_, albedo_));
    Float density = total_of(plain_shares_ * light);

    const Rgb guided =
        per_channel([&](Float extinction,
                        Float pull) { return exponent(extinction, 2 * pull / spread_of(pull)); },
                    extinction_, pull_);
    for (const Heading& heading : headings_) {
        if (all(is_black(heading.shares))) continue;
        const Rgb rise = extinction_ * pull_ * dot(travel_, heading.outwards);
        density += total_of(heading.shares / stretch(heading, direction) *
                            per_channel(bounded_exp, guided + rise));
    }
    return select(own_extinction_ > 0, where(density > 0, light / (density * survival_)), Rgb(1));
}

}  // namespace scrim
