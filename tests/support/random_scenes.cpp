#include "tests/support/random_scenes.h"

#include "core/io/text.h"
#include "tests/support/readers.h"

namespace scrim {
namespace {

using std::string;

constexpr int deepest_nesting = 4;

/// Those that `essentials` gives, and those that would mostly empty the picture or fail it.
const std::set<string> never_invented{
    "width",       "height",          "sample_count", "fov",           "focal_length",
    "near_clip",   "far_clip",        "crop_width",   "crop_height",   "filename",
    "shape_index", "aperture_radius", "aovs",         "crop_offset_x", "crop_offset_y",
    "file_format", "pixel_format",    "shutter_open", "path_NAME",     "shutter_close",
    "name",        "weights",         "bake",         "<sensor>",      "plate",
    "texture",     "max_depth",       "gamma",        "material_NAME", "instance_NAME",
    "document"};

const std::set<std::string_view> slow_to_load{"sun", "sky", "sunsky", "split_sum"};

Range range_in(const string& description) {
    std::vector<float> ends;
    for (const std::string_view word : split(description, " ,")) {
        if (const auto end = parse_number(word)) ends.push_back(float(*end));
    }
    if (ends.empty()) return any_number;
    if (description.starts_with("at most")) return {-infinity, ends[0]};
    return {ends[0], ends.size() > 1 ? ends[1] : infinity, description.starts_with("above")};
}

string named(const string& name) { return " name='" + name + "'"; }

string file_for(std::string_view type) {
    if (type == "obj" || type == "ply" || type == "serialized") return "mesh." + string(type);
    if (type == "materialx") return "look.mtlx";
    if (type == "gltf") return "asset.glb";
    if (type == "hair") return "lock.hair";
    if (type.ends_with("curve")) return "strands.txt";
    return type == "gridvolume" ? "cloud.vol" : "image.exr";
}

}  // namespace

SceneInventor::SceneInventor(const Workspace& workspace, uint32_t seed) : random_(seed) {
    for (const string type : {"obj", "ply", "serialized"})
        workspace.write("mesh." + type, sample_for(type));
    workspace.write("look.mtlx", sample_for("materialx"));
    workspace.write("asset.glb", sample_for("gltf"));
    workspace.write("cloud.vol", sample_for("volume"));
    workspace.write("strands.txt",
                    "-1 -2 0 0.4\n0 -1 0 0.4\n0.3 0 0.2 0.3\n0 1 0 0.2\n1 2 0 0\n\n"
                    "-2 0 0 0.2\n-1 0 1 0.2\n1 0.2 1 0.2\n2 0 0 0.2\n");
    workspace.write("lock.hair", "0 -1 0\n0.1 0 0\n0 1 0.2\n\n-1 0 0\n1 0.1 0\n");
    std::vector<float> grey(32);
    for (float& value : grey) value = float(between(0, 1));
    workspace.write_exr("image.exr", 8, 4, grey);
}

// The standard's distributions differ from one library to the next.
double SceneInventor::between(double low, double high) {
    return low + (high - low) * double(random_()) * 0x1p-32;
}

string SceneInventor::one_of(const std::vector<string>& options) {
    return options[random_() % options.size()];
}

const Plugin& SceneInventor::pick(std::string_view tag, const std::set<std::string_view>& except) {
    PluginList fitting, fresh;
    for (const Plugin* plugin : all_plugins()) {
        const bool needs_prelit =
            plugin->type == "prelit" || plugin->type == "plate" || plugin->type == "probe";
        if (plugin->tag != tag || !fits_in_xml(*plugin) || except.contains(plugin->type) ||
            (needs_prelit && !is_prelit_))
            continue;
        const bool is_fresh = !covered_.contains(plugin);
        if (is_fresh) fresh.push_back(plugin);
        if (is_fresh || !slow_to_load.contains(plugin->type)) fitting.push_back(plugin);
    }
    const PluginList& list = !fresh.empty() && chance(0.3) ? fresh : fitting;
    return *list[random_() % list.size()];
}

/// Mostly near the default, and now and then at an end of the range.
double SceneInventor::value_for(const ParameterDoc& doc) {
    const Range range = range_in(doc.range);
    if (range.low > -infinity && !range.excludes_low && chance(0.1)) return range.low;
    if (range.high <= 1 && chance(0.1)) return range.high;
    const double usual = parse_number(doc.fallback).value_or(1);
    const double reach = std::max(std::abs(usual), 1.0);
    return between(std::max<double>(range.low, usual - reach),
                   std::min<double>(range.high, usual + reach));
}

string SceneInventor::point() {
    return join({format_number(float(between(-1, 1))), format_number(float(between(-1, 1))),
                 format_number(float(between(-1, 1)))});
}

string SceneInventor::placement(bool may_move, bool may_stretch) {
    const auto steps = [&] {
        string text = "<scale value='" +
                      one_of({"0.5", "1", may_stretch ? "0.4, 1, 0.7" : "2", "-1, 1, 1"}) + "'/>";
        text += "<rotate value='" + one_of({"1, 0, 0", "0, 0.6, 0.8", "-0.8, 0.6, 0"}) +
                "' angle='70'/>";
        return text + "<translate value='" + point() + "'/>";
    };
    const string first = steps();
    if (!may_move || is_in_group_ || chance(0.75)) return to_world(first);
    return "<animation name='to_world'><transform time='0'>" + first +
           "</transform><transform time='2'>" + first + "<rotate y='1' angle='40'/>" +
           "<translate value='" + point() + "'/></transform></animation>";
}

string SceneInventor::texture(const string& attributes) {
    return element(depth_ < deepest_nesting ? pick("texture") : *find_plugin("texture", "bitmap"),
                   attributes);
}

string SceneInventor::word(const ParameterDoc& doc) {
    if (doc.name == "light_group") return text(doc.name, one_of({"key", "rim", "3"}));
    if (doc.name == "learning_without") return text(doc.name, one_of({"guiding", "splitting"}));
    if (doc.range.empty() || (doc.name == "role" && !is_prelit_)) return "";
    const std::vector<std::string_view> options = split(doc.range, ",");
    return text(doc.name, string(trimmed(options[random_() % options.size()])));
}

string SceneInventor::parameter(const ParameterDoc& doc) {
    const string& kind = doc.kind;
    if (kind == "texture" || (kind.ends_with("or texture") && chance(0.4 / depth_)))
        return texture(named(doc.name));
    if (kind.ends_with("or volume") && chance(0.3)) return element(pick("volume"), named(doc.name));
    if (kind == "medium") return element(pick("medium"), named(doc.name));
    if (doc.name == "edge_length") return number(doc.name, between(1, 4));
    if (kind.starts_with("number")) return number(doc.name, value_for(doc));
    if (kind == "integer") return integer(doc.name, int(value_for(doc)));
    if (kind == "boolean") return flag(doc.name, doc.fallback != "true");
    if (kind == "string") return word(doc);
    if (kind.starts_with("point"))
        return "<vector" + named(doc.name) + " value='" + point() + "'/>";
    if (!kind.starts_with("colour")) return "";
    return rgb(doc.name,
               join({format_number(float(value_for(doc))), format_number(float(value_for(doc))),
                     format_number(float(value_for(doc)))}));
}

string SceneInventor::nested(const Plugin& parent, const string& tag) {
    if (tag == "ref") return "<ref id='group'/>";
    if (tag == "texture") return texture("");
    if (tag == "shape") return element(pick(tag, {"shapegroup", "instance", "instances"}));
    if (tag == "integrator") return element(pick(tag, {"aov"}));
    if (tag == "emitter") return chance(0.2) ? element(*find_plugin(tag, "area")) : "";
    if (tag == "medium" && chance(0.9)) return "";
    if (tag != "bsdf") return element(pick(tag));

    const bool takes_two = parent.type == "three_lobe_stack" || parent.type == "blendbsdf" ||
                           parent.type == "mixturebsdf";
    const string first = element(material_in(parent));
    return takes_two ? first + element(material_in(parent)) : first;
}

const Plugin& SceneInventor::material_in(const Plugin& parent) {
    if (parent.type == "three_lobe_stack") return *find_plugin("bsdf", "three_lobe");
    if (depth_ >= deepest_nesting) return *find_plugin("bsdf", "diffuse");
    if (parent.tag == "bsdf") return pick("bsdf", {"prelit"});
    return chance(0.3) ? *find_plugin("bsdf", "al_surface") : pick("bsdf");
}

string SceneInventor::essentials(const Plugin& plugin) {
    if (plugin.tag == "film") return integer("width", 40) + integer("height", 20);
    if (plugin.tag == "sensor") {
        return to_world("<lookat origin='1,1,4' target='0,0,0' up='0,1,0'/>") +
               number("shutter_close", chance(0.6) ? 0.5 : 0) +
               (plugin.type == "thinlens" ? number("aperture_radius", 0.1) : "") +
               (is_prelit_ ? text("plate", "image.exr") : "");
    }
    if (plugin.type == "aov") return text("aovs", "d:depth,n:sh_normal");
    if (plugin.type == "materialx") return text("material", "Tiles");
    if (plugin.type == "mixturebsdf") return text("weights", "0.6, 0.3");
    if (plugin.type == "instances") return text("filename", "mesh.ply");
    if (plugin.type == "medium_box")
        return element(*find_plugin("medium", "heterogeneous"), named("interior"));
    if (plugin.type == "mesh_attribute" || plugin.type == "uv_set")
        return text("name", "vertex_color");
    return "";
}

string SceneInventor::element(const Plugin& plugin, const string& attributes) {
    used_.insert(&plugin);
    ++depth_;
    string body = essentials(plugin);
    for (const ParameterDoc& doc : parameters_of(plugin)) {
        if (doc.fallback == "required") {
            body += text(doc.name, file_for(plugin.type));
        } else if (never_invented.contains(doc.name)) {
            continue;
        } else if (doc.kind == "nested") {
            body += nested(plugin, doc.name.substr(1, doc.name.size() - 2));
        } else if (doc.kind == "bsdf") {
            body += element(material_in(plugin), named(doc.name));
        } else if (doc.name == "to_world") {
            if (plugin.tag != "sensor")
                body += placement(doc.kind.ends_with("animation"), plugin.tag != "emitter");
        } else if (chance(doc.kind == "medium" ? 0.1 : boldness_) &&
                   !(plugin.type == "medium_box" && doc.name == "interior")) {
            body += parameter(doc);
        }
    }
    --depth_;
    const string tag(plugin.tag);
    return "<" + tag + " type='" + string(plugin.type) + "'" + attributes + ">" + body + "</" +
           tag + ">\n";
}

string SceneInventor::flags() {
    // Only a larger render learns.
    string words = chance(0.1) ? " --res 256x128 --spp 16" : " --spp " + one_of({"1", "7", "24"});
    words += used_.contains(find_plugin("integrator", "split_sum"))
                 ? " --aov Z,N"
                 : " --aov all --path 'glossy=C[GS].*'";
    words += " --max-depth " + one_of({"2", "5", "12", "40"});
    for (const string option : {" --crop 3,2,30,17", " --noise 0.2", " --clamp 2", " --seed 5",
                                " --no-learning", " --frames 1"}) {
        if (chance(0.12)) words += option;
    }
    return words;
}

SceneInventor::Invention SceneInventor::invent(const std::set<const Plugin*>& covered) {
    covered_ = covered;
    used_.clear();
    is_prelit_ = chance(0.25);
    boldness_ = between(0.03, 0.3);
    string xml = element(pick("integrator"));
    xml += element(pick("sensor"));
    xml += element(pick("emitter", {"area"}));
    xml += element(pick("emitter", {"area", "constant", "envmap", "sunsky", "sky", "sun"}));
    const string floor = is_prelit_ ? element(*find_plugin("bsdf", "prelit")) : "";
    xml +=
        shape("rectangle",
              to_world("<scale value='4'/><rotate x='1' angle='-90'/><translate y='-1'/>") + floor);
    if (chance(0.3)) {
        is_in_group_ = true;
        xml += element(*find_plugin("shape", "shapegroup"), " id='group'");
        is_in_group_ = false;
        xml += element(*find_plugin("shape", chance(0.5) ? "instance" : "instances"));
    }
    for (int shape = 0; shape < 2; ++shape)
        xml += element(pick("shape", {"shapegroup", "instance", "instances"}));
    return {xml, flags(), used_};
}

}  // namespace scrim
