<!-- A studio still life in glass, gold, copper and lacquer. -->
<scene version="3.0.0">
    <default name="spp" value="256"/>
    <default name="width" value="960"/>
    <default name="height" value="480"/>
    <default name="max_depth" value="12"/>

    <integrator type="path">
        <integer name="max_depth" value="$max_depth"/>
    </integrator>

    <sensor type="thinlens">
        <float name="fov" value="33"/>
        <float name="aperture_radius" value="0.09"/>
        <float name="focus_distance" value="11.6"/>
        <transform name="to_world">
            <lookat origin="0, 2.6, 12" target="0, 1.07, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="multijitter">
            <integer name="sample_count" value="$spp"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="$width"/>
            <integer name="height" value="$height"/>
        </film>
    </sensor>

    <!-- Materials -->
    <bsdf type="diffuse" id="paper">
        <rgb name="reflectance" value="0.035, 0.06, 0.08"/>
    </bsdf>
    <bsdf type="diffuse" id="plaster">
        <rgb name="reflectance" value="0.55, 0.51, 0.45"/>
    </bsdf>
    <bsdf type="roughconductor" id="gold">
        <rgb name="eta" value="3.985, 0.404, 1.135"/>
        <rgb name="k" value="39.61, 1.948, 1.355"/>
        <string name="distribution" value="ggx"/>
        <float name="alpha" value="0.07"/>
    </bsdf>
    <bsdf type="roughconductor" id="copper">
        <string name="material" value="Cu"/>
        <string name="distribution" value="ggx"/>
        <float name="alpha" value="0.16"/>
    </bsdf>
    <bsdf type="roughplastic" id="red_lacquer">
        <string name="distribution" value="ggx"/>
        <float name="alpha" value="0.04"/>
        <rgb name="diffuse_reflectance" value="0.45, 0.015, 0.01"/>
    </bsdf>
    <bsdf type="roughplastic" id="teal_lacquer">
        <string name="distribution" value="ggx"/>
        <float name="alpha" value="0.04"/>
        <rgb name="diffuse_reflectance" value="0.01, 0.3, 0.32"/>
    </bsdf>
    <bsdf type="roughplastic" id="ivory">
        <string name="distribution" value="ggx"/>
        <float name="alpha" value="0.06"/>
        <rgb name="diffuse_reflectance" value="0.8, 0.74, 0.62"/>
    </bsdf>
    <bsdf type="dielectric" id="glass">
        <float name="int_ior" value="1.5"/>
    </bsdf>

    <!-- The set -->
    <shape type="ply" id="backdrop">
        <string name="filename" value="backdrop.ply"/>
        <ref id="paper"/>
    </shape>
    <shape type="ply" id="low_plinth">
        <string name="filename" value="plinth.ply"/>
        <transform name="to_world">
            <scale value="1.15, 0.3, 1.15"/>
        </transform>
        <ref id="plaster"/>
    </shape>
    <shape type="ply" id="high_plinth">
        <string name="filename" value="plinth.ply"/>
        <transform name="to_world">
            <scale value="0.62, 0.8, 0.62"/>
            <translate value="2.05, 0, -1.1"/>
        </transform>
        <ref id="plaster"/>
    </shape>

    <!-- The subjects -->
    <shape type="ply" id="knot">
        <string name="filename" value="trefoil.ply"/>
        <transform name="to_world">
            <scale value="1.1"/>
            <rotate y="1" angle="-10"/>
            <translate value="0, 0.3, 0"/>
        </transform>
        <ref id="gold"/>
    </shape>
    <shape type="ply" id="vase">
        <string name="filename" value="vase.ply"/>
        <transform name="to_world">
            <scale value="2.35"/>
            <translate value="-2.15, 0, -1"/>
        </transform>
        <ref id="red_lacquer"/>
    </shape>
    <shape type="sphere" id="teal_ball">
        <point name="center" value="2.05, 1.3, -1.1"/>
        <float name="radius" value="0.5"/>
        <ref id="teal_lacquer"/>
    </shape>
    <shape type="sphere" id="glass_ball">
        <point name="center" value="-1.45, 0.52, 1.6"/>
        <float name="radius" value="0.52"/>
        <ref id="glass"/>
    </shape>
    <shape type="ply" id="bowl">
        <string name="filename" value="bowl.ply"/>
        <transform name="to_world">
            <scale value="0.68"/>
            <translate value="1.85, 0, 1.15"/>
        </transform>
        <ref id="copper"/>
    </shape>
    <shape type="sphere" id="ivory_ball">
        <point name="center" value="1.85, 0.295, 1.15"/>
        <float name="radius" value="0.26"/>
        <ref id="ivory"/>
    </shape>
    <shape type="sphere" id="copper_bead">
        <point name="center" value="-2.55, 0.2, 0.9"/>
        <float name="radius" value="0.2"/>
        <ref id="copper"/>
    </shape>
    <shape type="sphere" id="red_bead">
        <point name="center" value="0.85, 0.14, 2"/>
        <float name="radius" value="0.14"/>
        <ref id="red_lacquer"/>
    </shape>
    <shape type="sphere" id="glass_bead">
        <point name="center" value="2.85, 0.24, 0.2"/>
        <float name="radius" value="0.24"/>
        <ref id="glass"/>
    </shape>

    <!-- Large, dim lights keep highlights from clipping and caustics from turning into fireflies. -->
    <shape type="rectangle" id="key_light">
        <transform name="to_world">
            <scale value="3.4, 3, 1"/>
            <lookat origin="-5.5, 6, 4.5" target="0, 1, 0" up="0, 1, 0"/>
        </transform>
        <emitter type="area">
            <rgb name="radiance" value="5.2, 4.35, 3.4"/>
            <string name="light_group" value="key"/>
        </emitter>
    </shape>
    <shape type="rectangle" id="rim_light">
        <transform name="to_world">
            <scale value="1.8, 2.8, 1"/>
            <lookat origin="6.5, 4, -0.5" target="0, 1, 1" up="0, 1, 0"/>
        </transform>
        <emitter type="area">
            <rgb name="radiance" value="1.7, 2.6, 4"/>
            <string name="light_group" value="rim"/>
        </emitter>
    </shape>
    <shape type="rectangle" id="fill_light">
        <transform name="to_world">
            <scale value="5, 3.5, 1"/>
            <lookat origin="4, 4.5, 10" target="0, 1, 0" up="0, 1, 0"/>
        </transform>
        <emitter type="area">
            <rgb name="radiance" value="0.7, 0.66, 0.6"/>
            <string name="light_group" value="fill"/>
        </emitter>
    </shape>

    <!-- A halo on the backdrop. It starts behind the subjects, where it can cast no caustics. -->
    <emitter type="spot" id="backdrop_light">
        <string name="light_group" value="backdrop"/>
        <transform name="to_world">
            <lookat origin="0, 2.2, -0.9" target="0, 1.2, -5" up="0, 1, 0"/>
        </transform>
        <float name="cutoff_angle" value="58"/>
        <float name="beam_width" value="1"/>
        <rgb name="intensity" value="95, 135, 130"/>
    </emitter>
</scene>
