<scene version="3.0.0">
    <default name="spp" value="64"/>
    <integrator type="path"/>
    <sensor type="perspective">
        <transform name="to_world">
            <lookat origin="0, 0, 5" target="0, 0, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="$spp"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="24"/>
            <integer name="height" value="16"/>
        </film>
    </sensor>
    <shape type="sphere"/>
    <emitter type="directional">
        <vector name="direction" value="1, -1, -1"/>
        <string name="light_group" value="key"/>
    </emitter>
    <emitter type="directional">
        <vector name="direction" value="-1, 0, 1"/>
        <string name="light_group" value="rim"/>
    </emitter>
    <emitter type="constant">
        <string name="light_group" value="fill"/>
    </emitter>
</scene>
