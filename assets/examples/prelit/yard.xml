<!-- What was measured on the set: the light, and the rough shapes. -->
<scene version="3.0.0">
    <emitter type="envmap" id="sky">
        <string name="filename" value="probe.exr"/>
        <string name="light_group" value="sky"/>
    </emitter>

    <shape type="rectangle" id="ground">
        <transform name="to_world">
            <scale x="9" y="6"/>
            <rotate x="1" angle="-90"/>
            <translate z="3.5"/>
        </transform>
        <ref id="paving"/>
    </shape>
    <shape type="cube" id="wall">
        <transform name="to_world">
            <scale x="9" y="1.1" z="0.2"/>
            <translate y="1.1" z="-2.6"/>
        </transform>
        <ref id="bricks"/>
    </shape>
    <shape type="cube" id="post">
        <transform name="to_world">
            <scale x="0.22" y="0.9" z="0.22"/>
            <translate x="-2.6" y="0.9" z="0.9"/>
        </transform>
        <ref id="stone"/>
    </shape>
    <shape type="cube" id="step">
        <transform name="to_world">
            <scale x="1.1" y="0.16" z="0.5"/>
            <translate x="1.9" y="0.16" z="-1.9"/>
        </transform>
        <ref id="stone"/>
    </shape>
</scene>
