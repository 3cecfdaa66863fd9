#include "scene/formats/node_writer.h"

namespace scrim {

NodeId NodeWriter::add(std::string kind, std::string type, Location where) {
    return scene_.insert({std::move(kind), std::move(type), "", std::move(where)});
}

void NodeWriter::set(NodeId node, std::string name, Value value) {
    scene_.edit(node).properties.push_back({std::move(name), std::move(value)});
}

void NodeWriter::set(NodeId node, Property property) {
    scene_.edit(node).properties.push_back(std::move(property));
}

void NodeWriter::set_rec709(NodeId node, std::string name, const Rgbf& color) {
    scene_.edit(node).properties.push_back(
        {.name = std::move(name), .value = std::bit_cast<RgbColor>(color), .is_rec709 = true});
}

void NodeWriter::name(NodeId node, const std::string& wanted) {
    const std::optional<NodeId> holder = scene_.find(wanted);
    const bool is_material = scene_.node(node).kind == "bsdf";
    const bool shares_name = is_material && holder && scene_.node(*holder).kind != "bsdf";
    const std::string id = free_id(shares_name ? wanted + "_material" : wanted);
    scene_.add_id(id, node);
    scene_.edit(node).id = is_material ? wanted : id;
}

void NodeWriter::alias(NodeId node, const std::string& id) {
    if (!id.empty() && !scene_.find(id)) scene_.add_id(id, node);
}

std::string NodeWriter::free_id(const std::string& wanted) {
    std::string id = wanted;
    while (scene_.find(id)) id = wanted + "_" + std::to_string(++last_numbers_[wanted] + 1);
    return id;
}

NodeId NodeWriter::add_sensor(std::string type, float aspect, const Location& where,
                              FilmSize size) {
    if (!sampler_) {
        sampler_ = add("sampler", "sobol", where);
        set(*sampler_, "sample_count", int64_t{64});
    }
    if (!films_.contains(aspect)) {
        constexpr float longer_side = 960;
        const auto side = [](float share) {
            return int64_t{std::max(std::lround(longer_side * std::min(share, 1.F)), 1L)};
        };
        const NodeId film = films_[aspect] = add("film", "hdrfilm", where);
        size.insert({{"width", side(aspect)}, {"height", side(1 / aspect)}});
        for (const auto& [name, value] : size) set(film, name, value);
        set(film, "pixel_format", "rgba");
    }
    const NodeId sensor = add("sensor", std::move(type), where);
    for (const NodeId part : {sensor, *sampler_, films_.at(aspect)})
        alias(part, scene_.node(part).kind);
    link(sensor, *sampler_);
    link(sensor, films_.at(aspect));
    return sensor;
}

}  // namespace scrim
