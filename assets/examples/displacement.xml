<!-- The egg is one cube and the mud one rectangle. All else is subdivision and displacement. -->
<scene version="3.0.0">
    <integrator type="path">
        <integer name="max_depth" value="6"/>
    </integrator>

    <sensor type="thinlens">
        <float name="fov" value="40"/>
        <float name="aperture_radius" value="0.03"/>
        <float name="focus_distance" value="6.4"/>
        <transform name="to_world">
            <lookat origin="0.5, 2.4, 6.6" target="0.35, 0.68, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="128"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="960"/>
            <integer name="height" value="480"/>
        </film>
    </sensor>

    <emitter type="envmap" id="sky">
        <string name="filename" value="../scenes/outdoors/sky.exr"/>
    </emitter>

    <texture type="al_cell_noise" id="scales">
        <string name="space" value="object"/>
        <float name="frequency" value="5.5"/>
        <float name="randomness" value="0.7"/>
    </texture>

    <shape type="cube" id="egg">
        <string name="subdivision" value="catmull_clark"/>
        <transform name="to_world">
            <scale x="1.35" y="0.95" z="0.95"/>
            <rotate z="1" angle="22"/>
            <rotate y="1" angle="25"/>
            <translate y="0.72"/>
        </transform>
        <ref name="displacement" id="scales"/>
        <float name="displacement_scale" value="0.09"/>
        <float name="edge_length" value="1.5"/>
        <bsdf type="roughplastic" id="shell">
            <float name="alpha" value="0.12"/>
            <texture type="al_cell_noise" name="diffuse_reflectance">
                <string name="space" value="object"/>
                <float name="frequency" value="1.3"/>
                <rgb name="color1" value="0.01, 0.2, 0.17"/>
                <rgb name="color2" value="0.01, 0.03, 0.1"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="rectangle" id="mud">
        <transform name="to_world">
            <rotate x="1" angle="-90"/>
            <scale value="20"/>
        </transform>
        <texture type="al_combine_float" name="displacement">
            <string name="combine_op" value="add 1+2"/>
            <texture type="al_cell_noise" name="input1">
                <float name="frequency" value="1.5"/>
                <float name="rmp_input_max" value="0.09"/>
            </texture>
            <texture type="al_fractal" name="input2">
                <float name="frequency" value="2"/>
                <float name="rmp_output_max" value="0.45"/>
                <boolean name="rmp_clamp_enable" value="false"/>
            </texture>
        </texture>
        <float name="displacement_scale" value="0.005"/>
        <float name="displacement_midlevel" value="1"/>
        <bsdf type="diffuse" id="clay">
            <rgb name="reflectance" value="0.42, 0.27, 0.16"/>
        </bsdf>
    </shape>
</scene>
