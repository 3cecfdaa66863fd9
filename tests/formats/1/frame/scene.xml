<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="perspective">
        <film type="hdrfilm">
            <integer name="width" value="72"/>
            <integer name="height" value="2"/>
        </film>
    </sensor>
    <emitter type="constant">
        <rgb name="radiance" value="0.25, 0.5, 1"/>
        <string name="light_group" value="sky"/>
    </emitter>
</scene>
