<!-- CG in a photographed yard. Nothing here knows what the yard is made of. -->
<scene version="3.0.0">
    <default name="cg" value="cg"/>

    <integrator type="path"/>

    <sensor type="perspective">
        <string name="plate" value="plate.jpg"/>
        <float name="fov" value="45"/>
        <transform name="to_world">
            <lookat origin="0.6, 2, 6.5" target="0, 0.75, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="128"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="768"/>
            <integer name="height" value="432"/>
        </film>
    </sensor>

    <bsdf type="prelit" id="paving"/>
    <bsdf type="prelit" id="stone"/>
    <!-- The probe does not show the wall, so out of frame it gets a plain colour. -->
    <bsdf type="prelit" id="bricks">
        <texture type="plate" name="radiance"/>
        <rgb name="fallback_albedo" value="0.36, 0.21, 0.13"/>
    </bsdf>

    <include filename="yard.xml"/>
    <include filename="$cg.xml"/>
</scene>
