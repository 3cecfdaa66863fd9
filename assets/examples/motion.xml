<!-- A marbled ball that rolls past a cube that turns, from frame 0 to 8. -->
<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="perspective">
        <float name="fov" value="40"/>
        <float name="shutter_open" value="0"/>
        <float name="shutter_close" value="0.5"/>
        <transform name="to_world">
            <lookat origin="0, 3, 8" target="0, 0.8, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="64"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="480"/>
            <integer name="height" value="240"/>
        </film>
    </sensor>
    <include filename="../ball/studio.xml"/>

    <shape type="sphere">
        <animation name="to_world">
            <transform time="0">
                <translate x="-1.6" y="1" z="1"/>
            </transform>
            <transform time="4">
                <rotate z="1" angle="-172"/>
                <translate x="1.4" y="1" z="1"/>
            </transform>
            <transform time="8">
                <rotate z="1" angle="-344"/>
                <translate x="4.4" y="1" z="1"/>
            </transform>
        </animation>
        <bsdf type="kulla_conty">
            <texture type="al_cell_noise" name="albedo">
                <string name="space" value="object"/>
                <string name="mode" value="chips"/>
                <float name="frequency" value="3"/>
            </texture>
        </bsdf>
    </shape>
    <shape type="cube">
        <animation name="to_world">
            <transform time="0">
                <translate x="1.5" y="1" z="-1.5"/>
            </transform>
            <transform time="3">
                <rotate y="1" angle="170"/>
                <translate x="1.5" y="1" z="-1.5"/>
            </transform>
        </animation>
        <bsdf type="kulla_conty">
            <rgb name="albedo" value="0.1, 0.25, 0.6"/>
        </bsdf>
    </shape>
</scene>
