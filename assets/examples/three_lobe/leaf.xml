<!-- One leaf, lit from the front on the left and from behind on the right. -->
<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="orthographic">
        <transform name="to_world">
            <scale x="2.6" y="2.6"/>
            <lookat origin="0, 0, 10" target="0, 0, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="256"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="600"/>
            <integer name="height" value="280"/>
        </film>
    </sensor>

    <bsdf type="mask" id="leaf">
        <texture type="bitmap" name="opacity">
            <string name="filename" value="leaf_outline.png"/>
            <boolean name="raw" value="true"/>
        </texture>
        <bsdf type="three_lobe_stack">
            <bsdf type="three_lobe">
                <rgb name="color" value="0.16, 0.4, 0.04"/>
                <float name="roughness" value="0.3"/>
                <float name="transmission_roughness" value="1"/>
                <texture type="bitmap" name="transmission">
                    <string name="filename" value="leaf_thinness.png"/>
                    <boolean name="raw" value="true"/>
                </texture>
            </bsdf>
            <bsdf type="three_lobe">
                <rgb name="color" value="0.5, 0.62, 0.22"/>
                <float name="roughness" value="0.5"/>
                <texture type="bitmap" name="presence">
                    <string name="filename" value="leaf_veins.png"/>
                    <boolean name="raw" value="true"/>
                </texture>
            </bsdf>
        </bsdf>
    </bsdf>

    <shape type="rectangle">
        <transform name="to_world">
            <scale x="1.1" y="1.1"/>
            <translate x="-1.35"/>
        </transform>
        <ref id="leaf"/>
    </shape>
    <emitter type="spot">
        <float name="intensity" value="330"/>
        <float name="cutoff_angle" value="9.5"/>
        <float name="beam_width" value="8.5"/>
        <transform name="to_world">
            <lookat origin="-1.35, 4, 7" target="-1.35, 0, 0" up="0, 1, 0"/>
        </transform>
    </emitter>
    <shape type="rectangle">
        <transform name="to_world">
            <scale x="1.1" y="1.1"/>
            <translate x="1.35"/>
        </transform>
        <ref id="leaf"/>
    </shape>
    <emitter type="spot">
        <float name="intensity" value="330"/>
        <float name="cutoff_angle" value="9.5"/>
        <float name="beam_width" value="8.5"/>
        <transform name="to_world">
            <lookat origin="1.35, 4, -7" target="1.35, 0, 0" up="0, 1, 0"/>
        </transform>
    </emitter>
    <emitter type="constant">
        <float name="radiance" value="0.02"/>
    </emitter>
</scene>
