<!-- A small room, lit mostly by bounces: from a patch of sun, and from a lamp aimed at the ceiling. -->
<scene version="3.0.0">
    <default name="spp" value="256"/>
    <default name="width" value="640"/>
    <default name="height" value="480"/>
    <default name="max_depth" value="16"/>

    <integrator type="path">
        <integer name="max_depth" value="$max_depth"/>
    </integrator>

    <sensor type="perspective">
        <float name="fov" value="68"/>
        <transform name="to_world">
            <lookat origin="1.1, 1.35, 2.3" target="-0.35, 1.15, -2" up="0, 1, 0"/>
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
    <bsdf type="diffuse" id="paint">
        <rgb name="reflectance" value="0.78, 0.75, 0.7"/>
    </bsdf>
    <bsdf type="diffuse" id="green_paint">
        <rgb name="reflectance" value="0.25, 0.4, 0.35"/>
    </bsdf>
    <bsdf type="roughplastic" id="tiles">
        <string name="distribution" value="ggx"/>
        <float name="alpha" value="0.15"/>
        <texture type="checkerboard" name="diffuse_reflectance">
            <rgb name="color0" value="0.6, 0.54, 0.45"/>
            <rgb name="color1" value="0.3, 0.17, 0.1"/>
            <transform name="to_uv">
                <scale value="4, 5, 1"/>
            </transform>
        </texture>
    </bsdf>
    <bsdf type="roughplastic" id="wood">
        <string name="distribution" value="ggx"/>
        <float name="alpha" value="0.2"/>
        <rgb name="diffuse_reflectance" value="0.3, 0.14, 0.05"/>
    </bsdf>
    <bsdf type="roughplastic" id="blue_glaze">
        <string name="distribution" value="ggx"/>
        <float name="alpha" value="0.08"/>
        <rgb name="diffuse_reflectance" value="0.03, 0.12, 0.45"/>
    </bsdf>
    <bsdf type="diffuse" id="cloth">
        <rgb name="reflectance" value="0.65, 0.2, 0.08"/>
    </bsdf>
    <bsdf type="roughconductor" id="copper">
        <string name="material" value="Cu"/>
        <string name="distribution" value="ggx"/>
        <float name="alpha" value="0.35"/>
    </bsdf>
    <bsdf type="twosided" id="enamel">
        <bsdf type="diffuse">
            <rgb name="reflectance" value="0.75, 0.7, 0.6"/>
        </bsdf>
    </bsdf>

    <!-- The shell is 4 by 5 metres, with a window in the left wall. -->
    <shape type="rectangle" id="floor">
        <transform name="to_world">
            <scale value="2.1, 2.6, 1"/>
            <rotate x="1" angle="-90"/>
        </transform>
        <ref id="tiles"/>
    </shape>
    <shape type="cube" id="ceiling">
        <transform name="to_world">
            <scale value="2.2, 0.1, 2.7"/>
            <translate value="0, 2.7, 0"/>
        </transform>
        <ref id="paint"/>
    </shape>
    <shape type="cube" id="back_wall">
        <transform name="to_world">
            <scale value="2.2, 1.4, 0.1"/>
            <translate value="0, 1.25, -2.6"/>
        </transform>
        <ref id="green_paint"/>
    </shape>
    <shape type="cube" id="front_wall">
        <transform name="to_world">
            <scale value="2.2, 1.4, 0.1"/>
            <translate value="0, 1.25, 2.6"/>
        </transform>
        <ref id="paint"/>
    </shape>
    <shape type="cube" id="right_wall">
        <transform name="to_world">
            <scale value="0.1, 1.4, 2.55"/>
            <translate value="2.1, 1.25, 0"/>
        </transform>
        <ref id="paint"/>
    </shape>
    <shape type="cube" id="under_window">
        <transform name="to_world">
            <scale value="0.1, 0.5, 2.55"/>
            <translate value="-2.1, 0.4, 0"/>
        </transform>
        <ref id="paint"/>
    </shape>
    <shape type="cube" id="over_window">
        <transform name="to_world">
            <scale value="0.1, 0.2, 2.55"/>
            <translate value="-2.1, 2.45, 0"/>
        </transform>
        <ref id="paint"/>
    </shape>
    <shape type="cube" id="behind_window">
        <transform name="to_world">
            <scale value="0.1, 0.675, 0.35"/>
            <translate value="-2.1, 1.575, -2.2"/>
        </transform>
        <ref id="paint"/>
    </shape>
    <shape type="cube" id="before_window">
        <transform name="to_world">
            <scale value="0.1, 0.675, 1.35"/>
            <translate value="-2.1, 1.575, 1.2"/>
        </transform>
        <ref id="paint"/>
    </shape>
    <shape type="cube" id="mullion">
        <transform name="to_world">
            <scale value="0.03, 0.675, 0.02"/>
            <translate value="-2.1, 1.575, -1"/>
        </transform>
        <ref id="paint"/>
    </shape>
    <shape type="cube" id="transom">
        <transform name="to_world">
            <scale value="0.02, 0.02, 0.85"/>
            <translate value="-2.1, 1.75, -1"/>
        </transform>
        <ref id="paint"/>
    </shape>

    <!-- Furniture -->
    <shape type="cube" id="table_top">
        <transform name="to_world">
            <scale value="0.7, 0.025, 0.4"/>
            <translate value="-0.6, 0.72, -1.8"/>
        </transform>
        <ref id="wood"/>
    </shape>
    <shape type="cylinder">
        <point name="p0" value="-1.2, 0, -2.1"/>
        <point name="p1" value="-1.2, 0.7, -2.1"/>
        <float name="radius" value="0.03"/>
        <ref id="wood"/>
    </shape>
    <shape type="cylinder">
        <point name="p0" value="-1.2, 0, -1.5"/>
        <point name="p1" value="-1.2, 0.7, -1.5"/>
        <float name="radius" value="0.03"/>
        <ref id="wood"/>
    </shape>
    <shape type="cylinder">
        <point name="p0" value="0, 0, -2.1"/>
        <point name="p1" value="0, 0.7, -2.1"/>
        <float name="radius" value="0.03"/>
        <ref id="wood"/>
    </shape>
    <shape type="cylinder">
        <point name="p0" value="0, 0, -1.5"/>
        <point name="p1" value="0, 0.7, -1.5"/>
        <float name="radius" value="0.03"/>
        <ref id="wood"/>
    </shape>
    <shape type="ply" id="vase">
        <string name="filename" value="../demo/vase.ply"/>
        <transform name="to_world">
            <scale value="0.55"/>
            <translate value="-0.9, 0.746, -1.85"/>
        </transform>
        <ref id="blue_glaze"/>
    </shape>
    <shape type="ply" id="bowl">
        <string name="filename" value="../demo/bowl.ply"/>
        <transform name="to_world">
            <scale value="0.2"/>
            <translate value="-0.3, 0.746, -1.7"/>
        </transform>
        <ref id="copper"/>
    </shape>
    <shape type="ply" id="stool">
        <string name="filename" value="../demo/plinth.ply"/>
        <transform name="to_world">
            <scale value="0.3, 0.42, 0.3"/>
            <translate value="0.55, 0, -1"/>
        </transform>
        <ref id="cloth"/>
    </shape>

    <!-- The lamp: a glowing disc that its bowl hides from everything below. -->
    <shape type="ply" id="lamp_foot">
        <string name="filename" value="../demo/plinth.ply"/>
        <transform name="to_world">
            <scale value="0.18, 0.03, 0.18"/>
            <translate value="1.2, 0, -2"/>
        </transform>
        <ref id="copper"/>
    </shape>
    <shape type="cylinder" id="lamp_stem">
        <point name="p0" value="1.2, 0, -2"/>
        <point name="p1" value="1.2, 1.705, -2"/>
        <float name="radius" value="0.015"/>
        <ref id="copper"/>
    </shape>
    <shape type="ply" id="lamp_shade">
        <string name="filename" value="../demo/bowl.ply"/>
        <transform name="to_world">
            <scale value="0.25, 0.32, 0.25"/>
            <translate value="1.2, 1.7, -2"/>
        </transform>
        <ref id="enamel"/>
    </shape>
    <shape type="disk" id="lamp_light">
        <transform name="to_world">
            <scale value="0.21"/>
            <rotate x="1" angle="-90"/>
            <translate value="1.2, 1.875, -2"/>
        </transform>
        <emitter type="area">
            <rgb name="radiance" value="26, 17, 8.5"/>
        </emitter>
    </shape>

    <!-- Daylight -->
    <emitter type="directional" id="sun">
        <vector name="direction" value="1, -0.8, 0.1"/>
        <rgb name="irradiance" value="7, 6.2, 5"/>
    </emitter>
    <emitter type="constant" id="sky">
        <rgb name="radiance" value="1.6, 2.1, 3"/>
    </emitter>
</scene>
