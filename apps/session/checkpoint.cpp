#include "apps/session/checkpoint.h"

#include <zlib.h>

#include "core/io/file.h"

namespace scrim {
namespace {

using Signature = std::array<char, 16>;

constexpr Signature checkpoint_signature = std::to_array("ScrimCheckpoint");
constexpr uint32_t checkpoint_version = 1;

std::string checksum_of(std::string_view bytes) {
    const auto sum =
        uint32_t(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
    return {reinterpret_cast<const char*>(&sum), sizeof(sum)};
}

InputError cannot_resume(const std::string& path, const std::string& cause) {
    return {{path}, "cannot resume: " + cause + "; delete this file to start again"};
}

}  // namespace

bool Checkpoint::is_beside(const std::string& output) {
    return std::filesystem::exists(path_beside(output));
}

bool Checkpoint::is_done_with(const std::string& output) {
    return std::filesystem::exists(output) && !is_beside(output);
}

void Checkpoint::open(SamplerSettings& sampler) try {
    if (!std::filesystem::exists(path_)) return;
    contents_ = read_file(path_);
    Archive& archive = reader_.emplace(contents_);
    if (!contents_.starts_with(checkpoint_signature.data()))
        throw cannot_resume(path_, "it is not a checkpoint");
    Signature signature{};
    uint32_t version = 0;
    archive.value(signature);
    archive.value(version);
    if (version != checkpoint_version)
        throw cannot_resume(
            path_, "it has version " + std::to_string(version) + ", which a later Scrim wrote");
    if (!contents_.ends_with(
            checksum_of(std::string_view(contents_).substr(0, contents_.size() - 4))))
        throw cannot_resume(path_, "it is damaged");

    std::string fingerprint;
    std::vector<int> counts;
    archive.list(fingerprint);
    archive.list(counts);
    Archive::require(!counts.empty() && counts[0] > 0 && std::ranges::is_sorted(counts));
    if (fingerprint != fingerprint_.text())
        throw cannot_resume(path_, fingerprint_difference(fingerprint, fingerprint_.text()));
    if (counts.back() > sampler.samples_per_pixel)
        throw cannot_resume(path_, "it was made with --spp=" + std::to_string(counts.back()) +
                                       ", and samples can only be added");
    if (counts.back() == sampler.samples_per_pixel) counts.pop_back();
    sampler.earlier_counts = counts;
} catch (const std::length_error&) {
    throw cannot_resume(path_, "it is damaged");
}

void Checkpoint::restore(FrameRender& render) try {
    if (reader_) render.archive(*reader_);
    reader_.reset();
    std::string().swap(contents_);
} catch (const std::length_error& error) {
    throw cannot_resume(path_, error.what());
}

void Checkpoint::save(FrameRender& render, const SamplerSettings& sampler) {
    Signature signature = checkpoint_signature;
    uint32_t version = checkpoint_version;
    std::string fingerprint = fingerprint_.text();
    std::vector<int> counts = sampler.earlier_counts;
    counts.push_back(sampler.samples_per_pixel);
    Archive archive;
    archive.value(signature);
    archive.value(version);
    archive.list(fingerprint);
    archive.list(counts);
    render.archive(archive);
    std::string bytes = std::move(archive).written();
    bytes += checksum_of(bytes);
    write_file(path_, bytes);
}

void Checkpoint::remove() const {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
}

}  // namespace scrim
