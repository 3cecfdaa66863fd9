<!-- A swatch of each of alShaders' nodes, in the order of the manual's table. -->
<scene version="3.0.0">
    <integrator type="path">
        <integer name="max_depth" value="2"/>
    </integrator>
    <sensor type="orthographic">
        <transform name="to_world">
            <scale value="6.6"/>
            <lookat origin="5.5, -2.2, 9" target="5.5, -2.2, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="64"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="960"/>
            <integer name="height" value="480"/>
        </film>
    </sensor>
    <emitter type="directional">
        <vector name="direction" value="0.3, -0.4, -1"/>
        <rgb name="irradiance" value="2.2"/>
    </emitter>
    <emitter type="constant">
        <rgb name="radiance" value="0.2"/>
    </emitter>

    <texture type="al_fractal" id="noise">
        <string name="space" value="object"/>
        <float name="frequency" value="2.0"/>
        <float name="rmp_input_min" value="-0.7"/>
        <float name="rmp_input_max" value="0.7"/>
    </texture>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="0" y="0"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_fractal" name="reflectance">
                <string name="space" value="object"/>
                <float name="frequency" value="3.0"/>
                <float name="rmp_input_min" value="-0.7"/>
                <float name="rmp_input_max" value="0.7"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="2.2" y="0"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_flow_noise" name="reflectance">
                <string name="space" value="object"/>
                <float name="frequency" value="1.5"/>
                <float name="rmp_input_min" value="-1.0"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="4.4" y="0"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_gabor_noise" name="reflectance">
                <string name="space" value="object"/>
                <float name="frequency" value="5.0"/>
                <string name="anisotropy" value="anisotropic"/>
                <float name="bandwidth" value="0.5"/>
                <float name="rmp_input_min" value="-0.3"/>
                <float name="rmp_input_max" value="0.3"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="6.6" y="0"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_cell_noise" name="reflectance">
                <string name="space" value="object"/>
                <float name="frequency" value="4.0"/>
                <float name="rmp_input_max" value="0.5"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="8.8" y="0"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_cell_noise" name="reflectance">
                <string name="space" value="object"/>
                <float name="frequency" value="6.0"/>
                <string name="mode" value="chips"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="11" y="0"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_pattern" name="reflectance">
                <string name="space" value="object"/>
                <float name="frequency" value="20.0"/>
                <string name="shape" value="saw"/>
                <string name="axis" value="Y"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="0" y="-2.2"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_triplanar" name="reflectance">
                <string name="space" value="object"/>
                <string name="texture" value="prelit/bricks.png"/>
                <float name="frequency" value="0.8"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="2.2" y="-2.2"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_blackbody" name="reflectance">
                <texture type="al_pattern" name="temperature">
                    <string name="space" value="object"/>
                    <string name="axis" value="Y"/>
                    <float name="frequency" value="1.5"/>
                    <float name="rmp_input_min" value="-1.0"/>
                    <float name="rmp_bias" value="0.2"/>
                    <float name="rmp_output_min" value="1000.0"/>
                    <float name="rmp_output_max" value="12000.0"/>
                    <boolean name="rmp_clamp_enable" value="false"/>
                </texture>
                <float name="physical_intensity" value="0.0"/>
                <float name="strength" value="1.3"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="4.4" y="-2.2"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_cache" name="reflectance">
                <ref name="input" id="noise"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="6.6" y="-2.2"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_combine_color" name="reflectance">
                <ref name="input1" id="noise"/>
                <rgb name="input2" value="0.9, 0.3, 0.1"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="8.8" y="-2.2"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_combine_float" name="reflectance">
                <texture type="al_pattern" name="input1">
                    <string name="space" value="object"/>
                    <string name="shape" value="square"/>
                    <string name="axis" value="X"/>
                    <float name="frequency" value="12.0"/>
                </texture>
                <texture type="al_pattern" name="input2">
                    <string name="space" value="object"/>
                    <string name="shape" value="square"/>
                    <string name="axis" value="Y"/>
                    <float name="frequency" value="12.0"/>
                </texture>
            </texture>
        </bsdf>
    </shape>

    <shape type="cube">
        <transform name="to_world">
            <scale value="0.6"/>
            <rotate y="1" angle="35"/>
            <rotate x="1" angle="25"/>
            <translate x="11" y="-2.2"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_curvature" name="reflectance">
                <float name="sample_radius" value="0.25"/>
                <float name="rmp_input_max" value="3.0"/>
                <rgb name="color1" value="0.05, 0.08, 0.2"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="0" y="-4.4"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_input_scalar" name="reflectance">
                <float name="rmp_bias" value="0.1"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="2.2" y="-4.4"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_input_vector" name="reflectance">
                <string name="input" value="N"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="4.4" y="-4.4"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_remap_color" name="reflectance">
                <rgb name="input" value="0.8, 0.1, 0.1"/>
                <ref name="hue_offset" id="noise"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="6.6" y="-4.4"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_remap_float" name="reflectance">
                <ref name="input" id="noise"/>
                <float name="rmp_gain" value="0.99"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="8.8" y="-4.4"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_switch_color" name="reflectance">
                <texture type="al_remap_float" name="mix">
                    <ref name="input" id="noise"/>
                    <float name="rmp_output_max" value="7.0"/>
                    <boolean name="rmp_clamp_enable" value="false"/>
                </texture>
            </texture>
        </bsdf>
    </shape>

    <shape type="sphere">
        <transform name="to_world">
            <translate x="11" y="-4.4"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="al_switch_float" name="reflectance">
                <texture type="al_pattern" name="mix">
                    <string name="space" value="object"/>
                    <string name="shape" value="saw"/>
                    <float name="frequency" value="2.0"/>
                    <float name="offset" value="2.0"/>
                    <float name="rmp_output_max" value="7.0"/>
                    <boolean name="rmp_clamp_enable" value="false"/>
                </texture>
            </texture>
        </bsdf>
    </shape>
</scene>
