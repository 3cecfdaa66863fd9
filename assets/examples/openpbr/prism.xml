<!-- A beam skims the floor and passes a prism of dense flint. -->
<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="perspective">
        <float name="fov" value="38"/>
        <transform name="to_world">
            <lookat origin="0.5, 5.5, 6.5" target="0.5, 0, 0.55" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="256"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="600"/>
            <integer name="height" value="300"/>
        </film>
    </sensor>

    <!-- The scale squeezes its cone into an upright fan. -->
    <emitter type="spot">
        <transform name="to_world">
            <scale x="0.08"/>
            <lookat origin="-8.97, 1.1, 4.75" target="-0.25, 0.05, -0.144" up="0, 1, 0"/>
        </transform>
        <float name="cutoff_angle" value="3.2"/>
        <float name="beam_width" value="2.6"/>
        <rgb name="intensity" value="12000"/>
    </emitter>
    <emitter type="envmap">
        <string name="filename" value="../../ball/studio.exr"/>
        <float name="scale" value="0.12"/>
    </emitter>

    <shape type="disk">
        <transform name="to_world">
            <scale value="30"/>
            <rotate x="1" angle="-90"/>
        </transform>
    </shape>
    <shape type="obj">
        <string name="filename" value="prism.obj"/>
        <boolean name="face_normals" value="true"/>
        <bsdf type="openpbr">
            <float name="transmission_weight" value="1"/>
            <float name="specular_roughness" value="0"/>
            <float name="specular_ior" value="1.72"/>
            <float name="transmission_dispersion_scale" value="1"/>
            <float name="transmission_dispersion_abbe_number" value="20"/>
        </bsdf>
    </shape>
</scene>
