<!-- Locks of al_hair, with melanin rising from left to right. -->
<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="perspective">
        <float name="fov" value="30"/>
        <transform name="to_world">
            <lookat origin="2, 0, 9.5" target="2, 0, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="32"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="600"/>
            <integer name="height" value="280"/>
        </film>
    </sensor>
    <emitter type="envmap">
        <string name="filename" value="../ball/studio.exr"/>
        <float name="scale" value="1.5"/>
    </emitter>

    <shape type="bsplinecurve">
        <string name="filename" value="lock.hair"/>
        <transform name="to_world">
            <translate x="0"/>
        </transform>
        <bsdf type="al_hair">
            <float name="melanin" value="0.2"/>
        </bsdf>
    </shape>

    <shape type="bsplinecurve">
        <string name="filename" value="lock.hair"/>
        <transform name="to_world">
            <translate x="1"/>
        </transform>
        <bsdf type="al_hair">
            <float name="melanin" value="0.35"/>
        </bsdf>
    </shape>

    <shape type="bsplinecurve">
        <string name="filename" value="lock.hair"/>
        <transform name="to_world">
            <translate x="2"/>
        </transform>
        <bsdf type="al_hair">
            <float name="melanin" value="0.5"/>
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
</scene>
