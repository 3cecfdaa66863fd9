#include "apps/session/checkpoint.h"

#include <zlib.h>

#include <filesystem>

#include "apps/session/fingerprint.h"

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

bool has_checkpoint(const std::string& output) {
    return std::filesystem::exists(checkpoint_beside(output));
}

bool is_finished_output(const std::string& output) {
    return std::filesystem::exists(output) && !has_checkpoint(output);
}

CheckpointReader::CheckpointReader(std::string path, const std::string& fingerprint,
                                   int samples_per_pixel)
    : path_(std::move(path)) {
    try {
        read_header(fingerprint, samples_per_pixel);
    } catch (const std::length_error&) {
        throw cannot_resume(path_, "it is damaged");
    }
}

void CheckpointReader::read_header(const std::string& fingerprint, int samples_per_pixel) {
    if (!contents_.starts_with(checkpoint_signature.data()))
        throw cannot_resume(path_, "it is not a checkpoint");
    Signature signature{};
    uint32_t version = 0;
    archive_.value(signature);
    archive_.value(version);
    if (version != checkpoint_version)
        throw cannot_resume(
            path_, "it has version " + std::to_string(version) + ", which a later Scrim wrote");
    if (!contents_.ends_with(
            checksum_of(std::string_view(contents_).substr(0, contents_.size() - 4))))
        throw cannot_resume(path_, "it is damaged");

    std::string stored;
    archive_.list(stored);
    archive_.list(counts_);
    Archive::require(!counts_.empty() && counts_[0] > 0 && std::ranges::is_sorted(counts_));
    if (const auto difference = fingerprint_difference(stored, fingerprint))
        throw cannot_resume(path_, *difference);
    if (counts_.back() > samples_per_pixel)
        throw cannot_resume(path_, "it was made with --spp=" + std::to_string(counts_.back()) +
                                       ", and samples can only be added");
    if (counts_.back() == samples_per_pixel) counts_.pop_back();
}

void CheckpointReader::restore(FrameRender& render) try {
    render.archive(archive_);
} catch (const std::length_error& error) {
    throw cannot_resume(path_, error.what());
}

void write_checkpoint(const std::string& path, std::string fingerprint,
                      const SamplerSettings& sampler, FrameRender& render) {
    Signature signature = checkpoint_signature;
    uint32_t version = checkpoint_version;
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
    write_file(path, bytes);
}

}  // namespace scrim
