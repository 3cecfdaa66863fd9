<!-- The material ball in its studio. `material` names a file in ../materials. -->
<scene version="3.0.0">
    <default name="material" value="plastic"/>
    <default name="spp" value="256"/>
    <default name="resolution" value="512"/>
    <default name="max_depth" value="32"/>

    <integrator type="path">
        <integer name="max_depth" value="$max_depth"/>
    </integrator>

    <sensor type="perspective">
        <float name="fov" value="21"/>
        <transform name="to_world">
            <lookat origin="0, 4.2, 8.7" target="-0.08, 1.34, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="$spp"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="$resolution"/>
            <integer name="height" value="$resolution"/>
        </film>
    </sensor>

    <include filename="../materials/$material.xml"/>
    <include filename="ball.xml"/>
    <include filename="studio.xml"/>
</scene>
