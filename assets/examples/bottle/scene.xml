<!-- A product shot on a transparent background. docs/lighting.md walks through it. -->
<scene version="3.0.0">
    <integrator type="path">
        <integer name="max_depth" value="24"/>
        <boolean name="transparent_glass" value="true"/>
    </integrator>

    <sensor type="perspective">
        <float name="fov" value="22"/>
        <transform name="to_world">
            <lookat origin="0.7, 4.4, 15" target="0.7, 1.25, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="512"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="800"/>
            <integer name="height" value="720"/>
            <string name="pixel_format" value="rgba"/>
        </film>
    </sensor>

    <!-- The floor leaves only its shadow and the caustic. -->
    <shape type="disk" id="floor">
        <transform name="to_world">
            <scale value="200"/>
            <rotate x="1" angle="-90"/>
        </transform>
        <boolean name="shadow_catcher" value="true"/>
        <bsdf type="diffuse">
            <rgb name="reflectance" value="0.7"/>
        </bsdf>
    </shape>

    <shape type="ply" id="glass">
        <string name="filename" value="glass.ply"/>
        <string name="sets" value="bottle"/>
        <bsdf type="dielectric">
            <integer name="priority" value="2"/>
            <float name="int_ior" value="1.52"/>
        </bsdf>
    </shape>
    <shape type="ply" id="whisky">
        <string name="filename" value="whisky.ply"/>
        <string name="sets" value="bottle"/>
        <bsdf type="al_surface">
            <integer name="priority" value="1"/>
            <float name="diffuse_strength" value="0"/>
            <float name="specular1_roughness" value="0"/>
            <float name="specular1_ior" value="1.36"/>
            <float name="transmission_strength" value="1"/>
            <rgb name="ss_attenuation_color" value="1, 0.66, 0.02"/>
            <float name="ss_density_scale" value="2.2"/>
        </bsdf>
    </shape>

    <bsdf type="kulla_conty" id="gold">
        <float name="albedo" value="0"/>
        <rgb name="f0" value="1, 0.74, 0.32"/>
        <float name="roughness" value="0.4"/>
    </bsdf>
    <shape type="ply" id="stopper">
        <string name="filename" value="stopper.ply"/>
        <string name="sets" value="bottle"/>
        <ref id="gold"/>
    </shape>
    <shape type="ply" id="label">
        <string name="filename" value="label.ply"/>
        <boolean name="visible_transmission" value="false"/>
        <boolean name="visible_specular" value="false"/>
        <bsdf type="blendbsdf">
            <texture type="bitmap" name="weight">
                <string name="filename" value="foil.png"/>
                <boolean name="raw" value="true"/>
                <transform name="to_uv">
                    <scale y="5.045"/>
                </transform>
            </texture>
            <bsdf type="diffuse">
                <rgb name="reflectance" value="0.006, 0.012, 0.03"/>
            </bsdf>
            <ref id="gold"/>
        </bsdf>
    </shape>

    <!-- Two soft boxes draw the glass. The camera does not see them, and they cast no shadow. -->
    <shape type="rectangle" id="left_box">
        <transform name="to_world">
            <scale x="0.9" y="3.2"/>
            <lookat origin="-6, 3.3, 3.5" target="0, 3.3, 0" up="0, 1, 0"/>
        </transform>
        <emitter type="area">
            <boolean name="visible_camera" value="false"/>
            <boolean name="normalize" value="true"/>
            <float name="exposure" value="6.3"/>
            <string name="illuminates" value="!floor"/>
            <string name="light_group" value="boxes"/>
        </emitter>
    </shape>
    <shape type="rectangle" id="right_box">
        <transform name="to_world">
            <scale x="0.3" y="3.2"/>
            <lookat origin="5, 3.3, 0.5" target="0, 3.3, 0" up="0, 1, 0"/>
        </transform>
        <emitter type="area">
            <boolean name="visible_camera" value="false"/>
            <boolean name="normalize" value="true"/>
            <float name="exposure" value="4"/>
            <string name="illuminates" value="!floor"/>
            <string name="light_group" value="boxes"/>
        </emitter>
    </shape>

    <!-- A rim light makes the foil shine, and touches nothing else. -->
    <emitter type="point">
        <point name="position" value="2.5, 0.4, 4.5"/>
        <float name="radius" value="1.2"/>
        <float name="exposure" value="5"/>
        <boolean name="visible_camera" value="false"/>
        <string name="illuminates" value="label"/>
        <string name="shadowed_by" value="!*"/>
        <string name="light_group" value="rim"/>
    </emitter>

    <!-- A spot from behind throws the shadow, and the caustic in it. -->
    <emitter type="spot">
        <transform name="to_world">
            <lookat origin="-5, 11, -9" target="0.3, 0.6, 0.6" up="0, 1, 0"/>
        </transform>
        <string name="ies" value="spot.ies"/>
        <float name="intensity" value="0.7"/>
        <float name="radius" value="0.3"/>
        <float name="temperature" value="5600"/>
        <boolean name="visible_camera" value="false"/>
        <string name="light_group" value="spot"/>
    </emitter>

    <emitter type="constant">
        <rgb name="radiance" value="0.22"/>
        <boolean name="visible_camera" value="false"/>
    </emitter>
</scene>
