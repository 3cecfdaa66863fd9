<!-- Locks of al_hair. A small key near the camera parts the white highlight from the coloured. -->
<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="perspective">
        <float name="fov" value="16"/>
        <transform name="to_world">
            <lookat origin="2.97, -0.05, 26" target="2.97, -0.05, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="512"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="770"/>
            <integer name="height" value="310"/>
        </film>
    </sensor>

    <emitter type="constant">
        <rgb name="radiance" value="0.7"/>
    </emitter>
    <shape type="disk" id="key">
        <transform name="to_world">
            <scale value="6"/>
            <lookat origin="-8, 12, 60" target="3, 0, 0" up="0, 1, 0"/>
        </transform>
        <emitter type="area">
            <rgb name="radiance" value="120"/>
        </emitter>
    </shape>
    <shape type="rectangle" id="backdrop">
        <transform name="to_world">
            <scale x="8" y="3.8"/>
            <translate x="3" z="-25"/>
        </transform>
        <bsdf type="diffuse">
            <rgb name="reflectance" value="0.07, 0.085, 0.1"/>
        </bsdf>
    </shape>

    <shape type="bsplinecurve">
        <string name="filename" value="lock.hair"/>
        <transform name="to_world">
            <translate x="0"/>
        </transform>
        <bsdf type="al_hair">
            <float name="melanin" value="0.3"/>
        </bsdf>
    </shape>

    <shape type="bsplinecurve">
        <string name="filename" value="lock.hair"/>
        <transform name="to_world">
            <translate x="1"/>
        </transform>
        <bsdf type="al_hair">
            <float name="melanin" value="0.42"/>
            <float name="melanin_redness" value="0.2"/>
        </bsdf>
    </shape>

    <shape type="bsplinecurve">
        <string name="filename" value="lock.hair"/>
        <transform name="to_world">
            <translate x="2"/>
        </transform>
        <bsdf type="al_hair">
            <float name="melanin" value="0.55"/>
        </bsdf>
    </shape>

    <shape type="bsplinecurve">
        <string name="filename" value="lock.hair"/>
        <transform name="to_world">
            <translate x="3"/>
        </transform>
        <bsdf type="al_hair">
            <float name="melanin" value="0.7"/>
        </bsdf>
    </shape>

    <shape type="bsplinecurve">
        <string name="filename" value="lock.hair"/>
        <transform name="to_world">
            <translate x="4"/>
        </transform>
        <bsdf type="al_hair">
            <float name="melanin" value="1"/>
        </bsdf>
    </shape>

    <shape type="bsplinecurve">
        <string name="filename" value="lock.hair"/>
        <transform name="to_world">
            <translate x="5"/>
        </transform>
        <bsdf type="al_hair">
            <float name="melanin" value="0.75"/>
            <float name="melanin_redness" value="0.9"/>
        </bsdf>
    </shape>

    <shape type="bsplinecurve">
        <string name="filename" value="lock.hair"/>
        <transform name="to_world">
            <translate x="6"/>
        </transform>
        <bsdf type="al_hair">
            <float name="melanin" value="0.6"/>
            <float name="melanin_redness" value="1"/>
        </bsdf>
    </shape>
</scene>
