<!-- What `scrim lookdev` renders. It replaces the bsdf whose id is `material`. -->
<scene version="3.0.0">
    <default name="subject" value="ball"/>
    <default name="lighting" value="studio"/>
    <default name="turn" value="0"/>
    <default name="max_depth" value="32"/>

    <integrator type="path">
        <integer name="max_depth" value="$max_depth"/>
    </integrator>

    <sensor type="perspective">
        <float name="fov" value="23"/>
        <string name="fov_axis" value="smaller"/>
        <transform name="to_world">
            <lookat origin="0, 4.7, 8.5" target="0, 1.2, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="64"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="360"/>
            <integer name="height" value="270"/>
        </film>
    </sensor>

    <include filename="../materials/gold.xml"/>
    <include filename="subjects/$subject.xml"/>
    <include filename="lightings/$lighting.xml"/>
</scene>
