<!-- A light whose colour is its position, one unit to a pixel. -->
<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="orthographic">
        <transform name="to_world">
            <scale x="33" y="33"/>
            <lookat origin="33, 33, 2" target="33, 33, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol"/>
        <film type="hdrfilm">
            <integer name="width" value="66"/>
            <integer name="height" value="66"/>
            <rfilter type="box"/>
        </film>
    </sensor>
    <shape type="rectangle">
        <transform name="to_world">
            <scale x="100" y="100"/>
            <translate z="1"/>
        </transform>
        <emitter type="area">
            <texture type="al_input_vector" name="radiance">
                <string name="input" value="P"/>
            </texture>
            <string name="light_group" value="ramp"/>
        </emitter>
    </shape>
</scene>
