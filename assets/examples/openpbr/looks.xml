<!-- Six looks from the one openpbr material. -->
<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="perspective">
        <float name="fov" value="26"/>
        <transform name="to_world">
            <lookat origin="0, 8, 29" target="0, 0.85, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="256"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="900"/>
            <integer name="height" value="200"/>
        </film>
    </sensor>

    <emitter type="envmap">
        <string name="filename" value="../../ball/studio.exr"/>
    </emitter>
    <shape type="disk">
        <transform name="to_world">
            <scale value="60"/>
            <rotate x="1" angle="-90"/>
        </transform>
        <bsdf type="diffuse">
            <rgb name="reflectance" value="0.18"/>
        </bsdf>
    </shape>

    <!-- Car paint -->
    <shape type="sphere">
        <transform name="to_world">
            <rotate x="1" angle="-90"/>
            <translate x="-5.5" y="1"/>
        </transform>
        <bsdf type="openpbr">
            <rgb name="base_color" value="0.45, 0.02, 0.02"/>
            <float name="base_metalness" value="0.7"/>
            <float name="specular_roughness" value="0.4"/>
            <float name="coat_weight" value="1"/>
        </bsdf>
    </shape>

    <!-- Brushed copper -->
    <shape type="sphere">
        <transform name="to_world">
            <rotate x="1" angle="-90"/>
            <translate x="-3.3" y="1"/>
        </transform>
        <bsdf type="openpbr">
            <rgb name="base_color" value="0.93, 0.62, 0.52"/>
            <float name="base_metalness" value="1"/>
            <float name="specular_roughness" value="0.35"/>
            <float name="specular_roughness_anisotropy" value="0.9"/>
        </bsdf>
    </shape>

    <!-- Velvet -->
    <shape type="sphere">
        <transform name="to_world">
            <rotate x="1" angle="-90"/>
            <translate x="-1.1" y="1"/>
        </transform>
        <bsdf type="openpbr">
            <rgb name="base_color" value="0.02, 0.03, 0.2"/>
            <float name="base_diffuse_roughness" value="1"/>
            <float name="specular_weight" value="0"/>
            <float name="fuzz_weight" value="1"/>
            <rgb name="fuzz_color" value="0.5, 0.6, 1"/>
            <float name="fuzz_roughness" value="0.4"/>
        </bsdf>
    </shape>

    <!-- Jade -->
    <shape type="sphere">
        <transform name="to_world">
            <rotate x="1" angle="-90"/>
            <translate x="1.1" y="1"/>
        </transform>
        <bsdf type="openpbr">
            <float name="subsurface_weight" value="1"/>
            <rgb name="subsurface_color" value="0.08, 0.42, 0.16"/>
            <float name="subsurface_radius" value="0.6"/>
            <rgb name="subsurface_radius_scale" value="0.6, 1, 0.7"/>
            <float name="specular_roughness" value="0.12"/>
        </bsdf>
    </shape>

    <!-- Frosted amber -->
    <shape type="sphere">
        <transform name="to_world">
            <rotate x="1" angle="-90"/>
            <translate x="3.3" y="1"/>
        </transform>
        <bsdf type="openpbr">
            <float name="transmission_weight" value="1"/>
            <rgb name="transmission_color" value="0.98, 0.62, 0.12"/>
            <float name="transmission_depth" value="2"/>
            <float name="specular_roughness" value="0.25"/>
        </bsdf>
    </shape>

    <!-- A soap bubble -->
    <shape type="sphere">
        <transform name="to_world">
            <rotate x="1" angle="-90"/>
            <translate x="5.5" y="1"/>
        </transform>
        <bsdf type="openpbr">
            <float name="transmission_weight" value="1"/>
            <float name="specular_ior" value="1"/>
            <float name="specular_roughness" value="0"/>
            <float name="thin_film_weight" value="1"/>
            <float name="thin_film_ior" value="1.34"/>
            <boolean name="geometry_thin_walled" value="true"/>
            <texture name="thin_film_thickness" type="al_fractal">
                <float name="frequency" value="0.9"/>
                <integer name="octaves" value="2"/>
                <float name="rmp_input_min" value="-1"/>
                <float name="rmp_output_min" value="0.15"/>
                <float name="rmp_output_max" value="0.75"/>
            </texture>
        </bsdf>
    </shape>
</scene>
